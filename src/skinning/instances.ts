import { RECORD_WORDS, RecordArray } from '../gpu/mirror.ts';
import type { Numbers } from '../model/affine.ts';
import { SinewError } from '../model/errors.ts';
import type { Clip } from '../model/model.ts';
import { PLAY_MODES, startPlaying, type PlayMode } from '../model/playback.ts';
import { normalizeQuaternion } from '../model/quaternion.ts';
import { findClip } from '../model/sample.ts';

/** Where an instance stands and how it looks. What is left out stays as it was. */
export interface Placement {
  /** Default [0, 0, 0]. */
  position?: Numbers;
  /** A quaternion (x, y, z, w), or an angle about +Y in radians. Default 0. */
  rotation?: Numbers | number;
  /** Uniform, and not negative. Default 1. */
  scale?: number;
  /** Linear RGB from 0 to 1, multiplied into the base colour. Default white. */
  tint?: Numbers;
}

export interface PlayOptions {
  /** Seconds into the clip to start from. Default 0. */
  time?: number;
  /** Negative plays backwards, and 0 freezes. Default 1. */
  speed?: number;
  /** Default `loop`. */
  mode?: PlayMode;
  /** Seconds over which to cross-fade from what was playing. Default 0. */
  fade?: number;
}

export interface InstanceOptions extends Placement, Omit<PlayOptions, 'fade'> {
  /** A name, an index in file order, or null for the default pose. Default 0, if there are clips. */
  clip?: string | number | null;
}

/** Word offsets in `InstanceRecord` of wgsl/common/types.wgsl. */
export const RECORD = {
  position: 0,
  scale: 3,
  rotation: 4,
  index: 8,
  tint: 9,
  outfit: 10,
  cursor: 12,
} as const;

const DEFAULT_PLACEMENT = { position: [0, 0, 0], rotation: 0, scale: 1, tint: [1, 1, 1] };

/**
 * A crowd's instances on the CPU, packed without gaps in the layout that the GPU reads. Removal moves the last
 * one into the hole, so callers hold ids, which do not move.
 */
export class InstanceTable {
  readonly placements = new RecordArray();
  readonly playbacks = new RecordArray();
  clips: readonly Pick<Clip, 'name' | 'duration'>[];
  capacity = 0;
  count = 0;
  /** The clock, in seconds, at which whatever is played now starts. */
  now = 0;
  /** Ids by index. Past `count` come the ids that are free. */
  private ids = new Uint32Array();
  private indices = new Uint32Array();

  constructor(clips: InstanceTable['clips'], capacity: number) {
    this.clips = clips;
    this.grow(capacity);
  }

  grow(capacity: number): void {
    if (capacity <= this.capacity) return;
    const extend = (old: Uint32Array): Uint32Array<ArrayBuffer> =>
      new Uint32Array(capacity).map((_, i) => old[i] ?? i);
    this.ids = extend(this.ids);
    this.indices = extend(this.indices);
    this.placements.resize(capacity);
    this.playbacks.resize(capacity);
    this.capacity = capacity;
  }

  /** Returns the id. The id of a removed instance is given out again. */
  add(options: InstanceOptions = {}): number {
    if (this.count === this.capacity) {
      throw new SinewError(
        'limit',
        `The crowd is full at ${this.capacity} instances. Reserve a larger capacity first.`,
      );
    }
    const index = this.count;
    for (const records of [this.placements, this.playbacks]) {
      records.words.fill(0, records.edit(index), (index + 1) * RECORD_WORDS);
    }
    this.placements.words[index * RECORD_WORDS + RECORD.index] = index;
    this.placeAt(index, DEFAULT_PLACEMENT);
    this.placeAt(index, options);
    const firstClip = this.clips.length ? 0 : null;
    this.playAt(index, options.clip === undefined ? firstClip : options.clip, { ...options, fade: 0 });
    return this.ids[this.count++];
  }

  remove(id: number): void {
    const index = this.indexOf(id);
    const last = --this.count;
    for (const records of [this.placements, this.playbacks]) {
      records.words.copyWithin(records.edit(index), last * RECORD_WORDS, (last + 1) * RECORD_WORDS);
    }
    this.placements.words[index * RECORD_WORDS + RECORD.index] = index;
    const moved = this.ids[last];
    [this.ids[index], this.ids[last]] = [moved, id];
    [this.indices[moved], this.indices[id]] = [index, last];
  }

  place(id: number, placement: Placement): void {
    this.placeAt(this.indexOf(id), placement);
  }

  play(id: number, clip: string | number | null, options: PlayOptions = {}): void {
    this.playAt(this.indexOf(id), clip, options);
  }

  indexOf(id: number): number {
    if (this.indices[id] < this.count) return this.indices[id];
    throw new SinewError(
      'invalid-option',
      `There is no instance ${id}. Use an id that add() returned and that was not removed.`,
    );
  }

  idAt(index: number): number {
    return this.ids[index];
  }

  private placeAt(index: number, { position, rotation, scale, tint }: Placement): void {
    if (position) requireNumbers('position', position, 3);
    if (tint) requireNumbers('tint', tint, 3);
    if (typeof rotation === 'number') rotation = [0, Math.sin(rotation / 2), 0, Math.cos(rotation / 2)];
    if (rotation) requireNumbers('rotation', rotation, 4);
    if (scale !== undefined && !(scale >= 0 && scale < Infinity))
      refuse('scale', 'a number that is not negative');

    const { words, floats } = this.placements;
    const at = this.placements.edit(index);
    if (position) for (let k = 0; k < 3; k++) floats[at + RECORD.position + k] = position[k];
    if (scale !== undefined) floats[at + RECORD.scale] = scale;
    if (rotation) {
      for (let k = 0; k < 4; k++) floats[at + RECORD.rotation + k] = rotation[k];
      normalizeQuaternion(floats, at + RECORD.rotation);
    }
    if (tint)
      words[at + RECORD.tint] =
        toByte(tint[0]) | (toByte(tint[1]) << 8) | (toByte(tint[2]) << 16) | (255 << 24);
  }

  private playAt(index: number, wanted: string | number | null, options: PlayOptions): void {
    const { time = 0, speed = 1, mode = 'loop', fade = 0 } = options;
    if (!Number.isFinite(time + speed + fade)) refuse('time, speed and fade', 'finite numbers');
    if (!PLAY_MODES.includes(mode)) refuse('mode', PLAY_MODES.join(', '));
    const clip = this.clipIndex(wanted);
    const play = { clip, duration: this.clips[clip]?.duration ?? 0, time, speed, mode };
    startPlaying(this.playbacks, this.playbacks.edit(index), play, this.now, fade);
  }

  private clipIndex(wanted: string | number | null): number {
    if (wanted === null) return this.clips.length;
    return typeof wanted === 'number' && this.clips[wanted] ? wanted : findClip(this.clips, wanted);
  }
}

function toByte(value: number): number {
  return Math.round(Math.min(Math.max(value, 0), 1) * 255);
}

function requireNumbers(name: string, values: Numbers, count: number): void {
  for (let k = 0; k < count; k++) if (!Number.isFinite(values[k])) refuse(name, `${count} finite numbers`);
}

function refuse(name: string, wanted: string): never {
  throw new SinewError('invalid-option', `Cannot use that ${name} for an instance. Give ${wanted}.`);
}
