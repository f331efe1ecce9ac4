// The labs, for the page: their text, the student's file on the cluster disk, and its check.
import {
  Body,
  ConflictException,
  Controller,
  Get,
  HttpCode,
  HttpStatus,
  Inject,
  Param,
  Post,
  Put,
  Res,
} from '@nestjs/common';
import * as labs from '@vaxcluster/labs';
import { DirectoryDisk } from '@vaxcluster/host';
import { ZodPipe } from '@vaxcluster/service';
import type { Disk } from '@vaxcluster/vms';
import type { Response } from 'express';
import MarkdownIt from 'markdown-it';
import { z } from 'zod';
import { Described } from '../api/described';
import { CONSOLE_SETTINGS, type ConsoleSettings } from '../console-settings';
import { LabChecker } from './lab-checker';

/** It escapes any HTML in the text, and drops links that would run a script. */
const markdown = new MarkdownIt({ html: false });

const summary = z.object({
  name: z.string(),
  track: z.string(),
  title: z.string(),
  goal: z.string(),
  file: z.string().describe('The name of the file that the student edits.'),
});
const listReply = z.object({ labs: z.array(summary) });
const labReply = summary.extend({
  html: z.string(),
  starter: z.string(),
  solution: z.string(),
  saved: z.string().optional().describe("The student's file, if it is on the cluster disk."),
});
const startReply = z.object({ copied: z.array(z.string()), kept: z.array(z.string()) });
const verdictReply = z.object({
  passed: z.boolean(),
  problem: z.string().optional(),
  detail: z.string().optional(),
  transcript: z.array(z.string()).optional(),
});
const fileBody = z.strictObject({
  text: z.string().refine((text) => Buffer.byteLength(text) <= labs.MAX_STUDENT_FILE_BYTES, {
    error: `must be at most ${labs.MAX_STUDENT_FILE_BYTES} bytes`,
  }),
});

export type LabSummary = z.infer<typeof summary>;
export type LabDetail = z.infer<typeof labReply>;
type FileBody = z.infer<typeof fileBody>;

const find = (name: string): labs.Lab => labs.findLab(labs.labsDirectory(), name);

@Controller('api/labs')
export class LabsController {
  constructor(
    @Inject(CONSOLE_SETTINGS) private readonly settings: ConsoleSettings,
    @Inject(LabChecker) private readonly checker: LabChecker,
  ) {}

  @Get()
  @Described({ summary: 'The labs, in order.', reply: listReply })
  list(): { labs: LabSummary[] } {
    return listReply.parse({ labs: labs.readLabs(labs.labsDirectory()) });
  }

  @Get(':name')
  @Described({ summary: "One lab, with the student's file.", reply: labReply })
  show(@Param('name') name: string): LabDetail {
    const lab = find(name);
    const textIn = (folder: 'starter' | 'solution'): string =>
      labs.decodeUnicode(labs.fileOf(lab, folder, lab.file).bytes);
    const disk = this.settings.diskDirectory === undefined ? undefined : this.disk();
    const path = disk && labs.findStudentFile(disk, lab.file);
    return {
      ...summary.parse(lab),
      html: markdown.render(lab.text),
      starter: textIn('starter'),
      solution: textIn('solution'),
      saved: path && labs.decodeUnicode(disk.read(path)),
    };
  }

  @Post(':name/start')
  @HttpCode(HttpStatus.OK)
  @Described({
    summary: "Copies the starter files that SYSTEM's directory lacks.",
    reply: startReply,
  })
  start(@Param('name') name: string): z.infer<typeof startReply> {
    return labs.startLab(this.disk(), find(name));
  }

  @Put(':name/file')
  @Described({ summary: "Saves the student's file in SYSTEM's directory.", body: fileBody })
  save(@Param('name') name: string, @Body(new ZodPipe(fileBody)) { text }: FileBody): object {
    labs.saveStudentFile(this.disk(), { name: find(name).file, bytes: Buffer.from(text) });
    return {};
  }

  @Post(':name/check')
  @HttpCode(HttpStatus.OK)
  @Described({
    summary: 'Runs a file on a cluster of its own.',
    body: fileBody,
    reply: verdictReply,
  })
  check(
    @Param('name') name: string,
    @Body(new ZodPipe(fileBody)) { text }: FileBody,
    @Res({ passthrough: true }) response: Response,
  ): Promise<labs.Verdict> {
    const cancellation = new AbortController();
    response.on('close', () => cancellation.abort());
    return this.checker.check(find(name), text, cancellation.signal);
  }

  private disk(): Disk {
    const { diskDirectory } = this.settings;
    if (diskDirectory !== undefined) return new DirectoryDisk(diskDirectory);
    throw new ConflictException('the console cannot see the cluster disk; see VAXCLUSTER_DISK');
  }
}
