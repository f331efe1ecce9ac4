// The web page, and the views of the cluster's inside that it is made of.
import { Module } from '@nestjs/common';
import { ClusterModule } from '../cluster/cluster.module';
import { FeedGateway } from './feed.gateway';
import { Inspector } from './inspector';
import { PageController } from './page.controller';
import { Timeline } from './timeline';
import { TrafficRecorder } from './traffic-recorder';
import { WatchController } from './watch.controller';

@Module({
  imports: [ClusterModule],
  controllers: [PageController, WatchController],
  providers: [FeedGateway, Inspector, Timeline, TrafficRecorder],
})
export class WatchModule {}
