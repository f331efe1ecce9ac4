// Watches the machines, and works out which boots there are, who counts whom as a member, and who is
// running processes. That last is read off the processor: a node without quorum holds IPL 4.
import { IPL } from '@vaxcluster/vms';
import type { VirtualMachine } from '../cluster/virtual-machine';
import { Boot, type Membership } from './boot';
import type { Checker, Finding } from './checker';
import { memberIncarnations, ownIncarnation } from './node-memory';

export interface LookoutListener {
  tell(tell: (checker: Checker) => Finding): void;
  onMembership(boot: Boot): void;
  /** Nobody counts this dead boot as a member any more, so nothing of it is left anywhere. */
  onForgotten(boot: Boot): void;
}

interface Post {
  readonly boot: Boot;
  generation: number;
  /** The membership with which it has been running since it was last stopped. */
  runningWith: Membership | undefined;
}

export class Lookout {
  readonly boots = new Set<Boot>();
  private readonly posts = new Map<VirtualMachine, Post>();
  private readonly byIncarnation = new Map<string, Boot>();

  constructor(
    private readonly machines: readonly VirtualMachine[],
    private readonly listener: LookoutListener,
  ) {}

  afterSlice(machine: VirtualMachine): void {
    this.noticeBoots();
    const post = this.posts.get(machine);
    if (!post) return;
    const { boot } = post;
    if (boot.exec.cpu.ipl < IPL.SCHED) {
      this.seenRunning(boot);
      boot.performDeferred();
    } else {
      this.refresh(post);
      // At any other level the slice merely ended in the middle of something.
      if (boot.exec.cpu.ipl !== IPL.IOPOST) return;
      boot.isRunning = false;
      post.runningWith = undefined;
    }
  }

  seenRunning(boot: Boot): void {
    this.noticeBoots();
    const post = this.posts.get(boot.machine);
    if (post?.boot !== boot) return;
    this.refresh(post);
    if (boot.members.size === 0) return;
    boot.isRunning = true;
    if (post.runningWith !== boot.members) this.leaveOthersBehind(boot);
    post.runningWith = boot.members;
    this.listener.tell((checker) => checker.onRunning?.(boot));
  }

  noticeBoots(): void {
    const ended: Boot[] = [];
    for (const machine of this.machines) {
      const exec = machine.node?.executive;
      const old = this.posts.get(machine)?.boot;
      if (old?.exec === exec) continue;
      this.posts.delete(machine);
      if (old) ended.push(old);
      if (!exec) continue;
      const boot = new Boot(machine, exec);
      this.posts.set(machine, { boot, generation: 0, runningWith: undefined });
      this.boots.add(boot);
      this.byIncarnation.set(ownIncarnation(boot.club), boot);
    }
    for (const boot of ended) this.end(boot);
    if (ended.length > 0) this.forgetTheDead();
  }

  private end(boot: Boot): void {
    boot.isRunning = false;
    if (!boot.leftBehindBy) this.listener.tell((checker) => checker.onLost?.(boot));
  }

  private refresh(post: Post): void {
    const { boot } = post;
    const { generation } = boot.club;
    if (generation === post.generation) return;
    post.generation = generation;
    const members = new Set(
      memberIncarnations(boot.club).flatMap((member) => this.byIncarnation.get(member) ?? []),
    );
    for (const member of boot.members) if (!members.has(member)) boot.removed.add(member);
    boot.members = members;
    this.forgetTheDead();
    this.listener.onMembership(boot);
  }

  /** One that `boot` has not yet heard of, but that counts `boot`, is just ahead of it in a join. */
  private leaveOthersBehind(boot: Boot): void {
    for (const { boot: other } of this.posts.values()) {
      if (other.leftBehindBy || other.members.size === 0 || boot.members.has(other)) continue;
      if (other.members.has(boot) && !boot.removed.has(other)) continue;
      other.leftBehindBy = boot.describeCluster();
      other.machine.wake();
      this.listener.tell((checker) => checker.onLost?.(other));
    }
  }

  private forgetTheDead(): void {
    const live = [...this.boots].filter((boot) => boot.isLive);
    for (const boot of this.boots) {
      if (boot.isLive || live.some(({ members }) => members.has(boot))) continue;
      this.boots.delete(boot);
      this.listener.onForgotten(boot);
    }
  }
}
