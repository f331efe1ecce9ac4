// Calling a handler, and the unwind that it may ask for. $UNWIND only notes how many frames are to go.
// When the handler returns, each of those frames' handlers is told, and then each frame executes its
// own RET, which restores the registers that it saved.
import { FP } from '@vaxcluster/vax';
import { SS } from '../../defs';
import type { Routine } from '../routines/facility';
import type { Frame } from '../routines/frame';
import { callFrames, contextOf, type HandlerContext, pushContext } from './frames';

/** The handler's frame is chained straight to the signaller's, whatever frames lie between. */
function* invoke(frame: Frame, handler: number, newestFp: number): Routine<number> {
  const { registers } = frame;
  const ownFp = registers[FP];
  registers[FP] = newestFp;
  registers[1] = handler;
  const status = yield* frame.enter('SYS$CALL_HANDL');
  registers[FP] = ownFp;
  return status;
}

/** Gives the handler's status, unless it asked for an unwind: then this never returns. */
export function* callHandler(
  frame: Frame,
  handler: number,
  context: HandlerContext,
  newestFp: number,
): Routine<number> {
  const status = yield* invoke(frame, handler, newestFp);
  if (context.outcome < 0) yield* unwind(frame, context, newestFp);
  return status;
}

function* unwind(frame: Frame, { outcome, r0, r1 }: HandlerContext, newestFp: number): Routine {
  const { exec, registers } = frame;
  const context = Object.assign(pushContext(frame, frame.push(1, SS.UNWIND), r0, r1), { outcome });
  let framesLeft = -outcome;
  for (const callFrame of callFrames(frame, newestFp)) {
    context.establisher = callFrame.address;
    if (callFrame.handler !== 0) yield* invoke(frame, callFrame.handler, newestFp);
    if (--framesLeft === 0) break;
    // An AST routine that is not going to return must still let the next AST in.
    if (callFrame.savedPc === exec.symbol('EXE$AST_RETURN')) yield* frame.call('SYS$CLRAST');
    callFrame.savedPc = exec.symbol('EXE$UNWIND_FRAME');
  }
  registers[0] = context.r0;
  registers[1] = context.r1;
  registers[FP] = newestFp;
  yield* frame.abandonFor('EXE$UNWIND_FRAME');
}

/** By default, unwinds to the caller of the procedure that established the handler. */
export function requestUnwind(frame: Frame): number {
  const [depthAddress, newPc] = frame.arguments();
  for (const callFrame of callFrames(frame, frame.registers[FP] >>> 0)) {
    const context = contextOf(frame, callFrame);
    if (!context) continue;
    if (context.outcome < 0) return SS.UNWINDING;
    const frameCount =
      depthAddress === 0 ? context.depth + 1 : frame.memory.readLong(depthAddress) | 0;
    if (frameCount <= 0) return SS.NORMAL;
    const last = [...callFrames(frame, callFrame.savedFp)].at(frameCount - 1);
    if (!last) return SS.INSFRAME;
    if (newPc !== 0) last.savedPc = newPc;
    context.outcome = -frameCount;
    return SS.NORMAL;
  }
  return SS.NOSIGNAL;
}
