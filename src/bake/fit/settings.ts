/** Losses are in radians of normal error, averaged over the poses. */
export const FIT = {
  /** Poses sampled from the clips in all, unless that leaves a clip fewer than `leastPerClip`. */
  clipPoses: 256,
  leastPerClip: 3,
  /** How many of those each point is fitted to. */
  chosenPoses: 32,
  /** Poses with every node turned at random, by up to `shakeRadians` about each axis. */
  shakenPoses: 10,
  shakeRadians: 0.3,
  /** Weight of all the shaken poses, where that of all the clips is 1. */
  shakenWeight: 0.1,
  /** Joints that compete for a point's free slots, beyond the number of slots. */
  spareCandidates: 5,
  /** Pull toward the geometric factors, per squared change of the tangent in a shaken pose. */
  ridge: 0.003,
  /** Cost of the tangents turning within the surface, relative to the normal tilting. */
  twistWeight: 0.15,
  /** Extra cost per unit by which the cosine of the error falls below `flipMargin`. */
  flipWeight: 6,
  flipMargin: 0.3,
  /** Rounds off the tip of the absolute error, which has no derivative. */
  smoothing: 0.004,
  /** Gauss-Newton stops after this many steps, or at one that gains less than this share of the loss. */
  steps: 8,
  leastGain: 0.005,
} as const;
