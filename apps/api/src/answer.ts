// An answer that is still to come. Its promise tells when somebody starts to wait for it, which is
// what makes a simulated cluster's time pass.

export interface Outstanding {
  readonly what: string;
  readonly isSettled: boolean;
  reject(error: Error): void;
}

export type OnAwaited = (answer: Outstanding) => void;

class WatchedPromise<Value> extends Promise<Value> {
  onThen: (() => void) | undefined;

  /** Promises made from this one are plain. */
  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  override then<Kept = Value, Recovered = never>(
    onKept?: ((value: Value) => Kept | PromiseLike<Kept>) | null,
    onBroken?: ((reason: unknown) => Recovered | PromiseLike<Recovered>) | null,
  ): Promise<Kept | Recovered> {
    this.onThen?.();
    return super.then(onKept, onBroken);
  }
}

export class Answer<Value> implements Outstanding {
  readonly promise: Promise<Value>;
  isSettled = false;
  private keep!: (value: Value) => void;
  private break!: (error: Error) => void;

  constructor(
    readonly what: string,
    onAwaited: OnAwaited,
  ) {
    const promise = new WatchedPromise<Value>((resolve, reject) => {
      [this.keep, this.break] = [resolve, reject];
    });
    // A request that nobody waits for may die with its node, and that is no fault of the program.
    promise.catch(() => undefined);
    promise.onThen = () => onAwaited(this);
    this.promise = promise;
  }

  resolve(value: Value): void {
    this.isSettled = true;
    this.keep(value);
  }

  reject(error: Error): void {
    this.isSettled = true;
    this.break(error);
  }
}
