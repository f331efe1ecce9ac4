// The HTTP API. An error is a JSON object whose `error` is one line.
import {
  Body,
  Controller,
  GatewayTimeoutException,
  Get,
  HttpCode,
  HttpStatus,
  Inject,
  Param,
  Post,
  Query,
  Res,
} from '@nestjs/common';
import { until, wholeNumber, ZodPipe } from '@vaxcluster/service';
import { nodesNamedBy, parseFault } from '@vaxcluster/sim';
import type { LogLine } from '@vaxcluster/views';
import type { Response } from 'express';
import { z } from 'zod';
import { ClusterMonitor } from '../cluster/cluster-monitor';
import { FaultService } from '../cluster/fault.service';
import { OperatorLog } from '../cluster/operator-log';
import { statusOf, type StatusReport } from '../status-report';
import { Described } from './described';
import { type ExecRequest, type ExecResult, ExecService } from './exec.service';
import { execReply, faultReply, logReply, statusReply } from './replies';
import { nodeSchema, usernameSchema } from './schemas';

const MAX_LINE_LENGTH = 1024;
const MAX_EXEC_MS = 240_000;
const BOOT_LIMIT_MS = 60_000;

const NEEDS_JSON = {
  error: (issue: { code: string }) =>
    issue.code === 'invalid_type' ? 'the body must be a JSON object' : undefined,
};
const oneLine = z
  .string()
  .max(MAX_LINE_LENGTH)
  .regex(/^[^\r\n]*$/, { error: 'must be one line' });

const logQuery = z.strictObject({
  after: wholeNumber(0, Number.MAX_SAFE_INTEGER).optional(),
  node: nodeSchema.optional(),
});
const execBody = z.strictObject(
  {
    command: oneLine,
    username: usernameSchema.default('SYSTEM'),
    timeoutMs: z.int().min(1).max(MAX_EXEC_MS).default(60_000),
  },
  NEEDS_JSON,
);
const faultBody = z.strictObject({ line: oneLine }, NEEDS_JSON);

@Controller()
export class ApiController {
  constructor(
    @Inject(ClusterMonitor) private readonly monitor: ClusterMonitor,
    @Inject(OperatorLog) private readonly log: OperatorLog,
    @Inject(ExecService) private readonly execs: ExecService,
    @Inject(FaultService) private readonly faults: FaultService,
  ) {}

  @Get('api/status')
  @Described({ summary: 'Members, votes, quorum, nodes and paths.', reply: statusReply })
  status(): StatusReport {
    return statusOf(this.monitor);
  }

  @Get('api/log')
  @Described({ summary: 'The merged OPA0 log.', query: logQuery, reply: logReply })
  readLog(@Query(new ZodPipe(logQuery)) { after, node }: z.output<typeof logQuery>): {
    lines: LogLine[];
  } {
    if (node !== undefined) this.monitor.link(node);
    return { lines: this.log.read(after, node) };
  }

  @Post('api/nodes/:node/exec')
  @Described({ summary: 'Runs one DCL command.', body: execBody, reply: execReply })
  @HttpCode(HttpStatus.OK)
  exec(
    @Param('node', new ZodPipe(nodeSchema)) node: string,
    @Body(new ZodPipe(execBody)) request: ExecRequest,
    @Res({ passthrough: true }) response: Response,
  ): Promise<ExecResult> {
    const cancellation = new AbortController();
    response.on('close', () => cancellation.abort());
    return this.execs.run(node, request, cancellation.signal);
  }

  @Post('api/faults')
  @Described({
    summary: 'Inflicts a fault, written as in a scenario.',
    body: faultBody,
    reply: faultReply,
  })
  @HttpCode(HttpStatus.OK)
  async fault(
    @Body(new ZodPipe(faultBody)) { line }: z.output<typeof faultBody>,
  ): Promise<{ warnings: string[] }> {
    const fault = parseFault(line);
    for (const node of nodesNamedBy(fault)) this.monitor.link(node);
    const warnings = await this.faults.inflictAndRecord(fault, line);
    if (fault.kind === 'boot') await this.awaitLogins(fault.nodes);
    return { warnings };
  }

  private async awaitLogins(nodes: readonly string[]): Promise<void> {
    const isLate = (node: string): boolean => !this.monitor.link(node).acceptsLogins;
    if (await until(() => !nodes.some(isLate), BOOT_LIMIT_MS)) return;
    const late = nodes.filter(isLate).join(', ');
    throw new GatewayTimeoutException(
      `${late}: powered on, but not accepting logins; is there a quorum?`,
    );
  }
}
