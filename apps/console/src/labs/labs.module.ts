import { Module } from '@nestjs/common';
import { LabChecker } from './lab-checker';
import { LabsController } from './labs.controller';

@Module({ controllers: [LabsController], providers: [LabChecker] })
export class LabsModule {}
