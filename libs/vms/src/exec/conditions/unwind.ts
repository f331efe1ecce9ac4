// $UNWIND only notes how many frames are to go. When the handler returns, each of those frames' handlers
// is told, and then each frame executes its own RET, which restores the registers that it saved.
import { FP } from '@vaxcluster/vax';
import { defineBlock, long, SS } from '../../defs';
import type { Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { activationOf, callFrames, type HandlerContext } from './frames';

const UNWIND_REQUEST = defineBlock('UNW', 12, {
  newestFp: [0, long, 'FP'],
  frameCount: [4, long, 'DEPTH'],
  newPc: [8, long, 'NEWPC'],
});

/** Calls a handler. Gives its status, unless it asked for an unwind: then this never returns. */
export function* callHandler(
  frame: Frame,
  handler: number,
  context: HandlerContext,
  newestFp: number,
): Routine<number> {
  const request = Uint32Array.of(newestFp, 0, 0);
  const status = yield* frame.call(
    'EXE$CALL_HANDLER',
    handler,
    context.address,
    new Uint8Array(request.buffer),
  );
  if (request[1] !== 0) yield* unwind(frame, context, request);
  return status;
}

function* unwind(frame: Frame, context: HandlerContext, request: Uint32Array): Routine {
  const { exec, registers } = frame;
  const [newestFp, frameCount, newPc] = request;
  context.signal = frame.push(1, SS.UNWIND);
  context.depth = 0;
  let framesLeft = frameCount;
  for (const callFrame of callFrames(frame, newestFp)) {
    if (callFrame.handler !== 0) {
      context.establisher = callFrame.address;
      yield* frame.call(
        'EXE$CALL_HANDLER',
        callFrame.handler,
        context.address,
        new Uint8Array(request.buffer.slice(0)),
      );
    }
    const returnPc = --framesLeft > 0 ? exec.symbol('EXE$UNWIND_FRAME') : newPc;
    if (returnPc === 0) break;
    // An AST routine that is not going to return must still let the next AST in.
    if (callFrame.savedPc === exec.symbol('EXE$AST_RETURN')) yield* frame.call('SYS$CLRAST');
    callFrame.savedPc = returnPc;
    if (framesLeft === 0) break;
  }
  registers[0] = context.r0;
  registers[1] = context.r1;
  registers[FP] = newestFp;
  yield* frame.abandonFor('EXE$UNWIND_FRAME');
}

/** By default, unwinds to the caller of the procedure that established the handler. */
export function requestUnwind(frame: Frame): number {
  const { memory } = frame;
  const [depthAddress, newPc] = frame.arguments();
  for (const callFrame of callFrames(frame, frame.registers[FP] >>> 0)) {
    const activation = activationOf(frame, callFrame);
    if (!activation) continue;
    const request = UNWIND_REQUEST.at(memory, activation.unwindRequest);
    if (request.frameCount !== 0) return SS.UNWINDING;
    const frameCount =
      (depthAddress === 0 ? activation.context.depth + 1 : memory.readLong(depthAddress)) | 0;
    if (frameCount <= 0) return SS.NORMAL;
    if (frameCount > [...callFrames(frame, request.newestFp)].length) return SS.INSFRAME;
    Object.assign(request, { frameCount, newPc });
    return SS.NORMAL;
  }
  return SS.NOSIGNAL;
}
