import { EventEmitter } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { decodeFrame, encodeFrames, FrameReader, MAX_FRAME_BYTES } from './frame';
import { FrameWriter } from './frame-writer';
import { MemoryCarrier } from './memory-carrier';
import { BROADCAST, MAX_PACKET_BYTES, type Packet } from './packet';

const SEEDED = { seed: 1 };
const packet = (source: number, destination: number, ...bytes: number[]): Packet => ({
  source,
  destination,
  bytes: Uint8Array.from(bytes),
});
const anyPacket = fc.record({
  source: fc.integer({ min: 0, max: 15 }),
  destination: fc.oneof(fc.integer({ min: 0, max: 15 }), fc.constant(BROADCAST)),
  bytes: fc.uint8Array(),
});

describe('a frame', () => {
  const sample = [0x43, 0x49, 1, 2, 0, 0, 2, 1, 0, 9, 15, 255, 0, 0];

  it('keeps the layout of version 1', () => {
    const packets = [packet(0, 2, 9), packet(15, BROADCAST)];
    expect([...encodeFrames(packets)[0]]).toEqual(sample);
    expect(decodeFrame(Uint8Array.from(sample))).toEqual(packets);
  });

  it('carries any packets unchanged', () => {
    const roundTrip = (packets: Packet[]) =>
      expect(encodeFrames(packets).flatMap<unknown>(decodeFrame)).toEqual(packets);
    fc.assert(fc.property(fc.array(anyPacket), roundTrip), SEEDED);
  });

  it('is split, in order, when the batch is too large for one', () => {
    const bytes = new Uint8Array(MAX_PACKET_BYTES);
    const packets = Array.from({ length: 16 }, (_, source) => ({ source, destination: 0, bytes }));
    const frames = encodeFrames(packets);
    const reader = new FrameReader();
    expect(frames).toHaveLength(3);
    expect(frames.flatMap((frame) => reader.read(frame)).map(({ source }) => source)).toEqual([
      ...packets.keys(),
    ]);
  });

  it('is counted and dropped whole when anything is wrong with it', () => {
    const reader = new FrameReader();
    const truncations = sample.map((_, length) => sample.slice(0, length));
    const malformed = [
      ...truncations,
      [...sample, 0],
      sample.with(0, 0),
      sample.with(3, 1),
      sample.with(5, 16),
    ];
    const frames = [...malformed, sample.with(2, 2)].map((bytes) => Uint8Array.from(bytes));
    for (const frame of [...frames, new Uint8Array(MAX_FRAME_BYTES + 1)])
      expect(reader.read(frame)).toEqual([]);
    expect(reader.counts).toEqual({
      accepted: 0,
      malformed: malformed.length,
      oversized: 1,
      wrongVersion: 1,
    });
  });

  it('is either refused or exactly what its packets would encode as', () => {
    const check = (index: number, value: number) => {
      const bytes = sample.with(index, value);
      const decoded = decodeFrame(Uint8Array.from(bytes));
      if (typeof decoded !== 'string') expect([...encodeFrames(decoded)[0]]).toEqual(bytes);
    };
    fc.assert(fc.property(fc.nat(sample.length - 1), fc.nat(255), check), {
      ...SEEDED,
      numRuns: 2000,
    });
  });
});

it("sends one turn's packets as one frame to each channel", async () => {
  const wire = new EventEmitter();
  const listener = new MemoryCarrier(wire);
  const heard: unknown[] = [];
  for (const channel of ['x', 'y'])
    listener.subscribe(channel, (frame) => heard.push([channel, decodeFrame(frame)]));
  const writer = new FrameWriter(new MemoryCarrier(wire));
  writer.write('x', packet(0, 1, 1));
  writer.write('y', packet(0, 1, 2));
  writer.write('x', packet(0, 1, 3));
  await nextTurn();
  listener.close();
  writer.write('x', packet(0, 1, 4));
  await nextTurn();
  expect(heard).toEqual([
    ['x', [packet(0, 1, 1), packet(0, 1, 3)]],
    ['y', [packet(0, 1, 2)]],
  ]);
});
