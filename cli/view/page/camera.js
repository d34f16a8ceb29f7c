// Moving the page's camera, and writing it as a scene would.
import { groundAt, isOnLand, toUser } from "./land.js";
import { RADIANS, clamp, rounded } from "./numbers.js";
import { set, store } from "./store.js";

/** @typedef {import("./types.js").Pose} Pose */

const LEAST_HEIGHT = 1;
const FARTHEST_PIVOT = 30000;

// The true ground less the rough one, where the server last told of it.
let groundError = 0;

/** @param {Pose} pose */
export const heightOf = (pose) => pose.z - groundAt(pose) - groundError;

/** @param {Partial<Pose>} change */
export function moveCamera(change) {
  if (!store.pose) return;
  const pose = { ...store.pose, ...change };
  pose.heading = (pose.heading % 360 + 360) % 360;
  pose.pitch = clamp(pose.pitch, -90, 90);
  pose.z = Math.min(pose.z + Math.max(LEAST_HEIGHT - heightOf(pose), 0), 1e6);
  set("pose", pose);
}

/**
 * @param {Pose} pose
 * @param {number} ground its true height under `pose`
 */
export function learnGround(pose, ground) {
  groundError = ground - groundAt(pose);
  if (pose === store.pose && pose.z < ground && isOnLand(pose)) moveCamera({});
}

/**
 * @param {{x: number, y: number, z: number}} from
 * @param {{heading: number, pitch: number}} direction
 * @param {number} metres
 */
export function along({ x, y, z }, { heading, pitch }, metres) {
  const level = metres * Math.cos(pitch * RADIANS);
  return {
    x: x + level * Math.sin(heading * RADIANS),
    y: y + level * Math.cos(heading * RADIANS),
    z: z + metres * Math.sin(pitch * RADIANS),
  };
}

/**
 * How far the ground is in the middle of the view; with none there, a distance that suits the height.
 * @param {Pose} pose
 */
export function reachOf(pose) {
  for (let metres = 2; metres < Math.max(FARTHEST_PIVOT, 3 * heightOf(pose)); metres *= 1.01) {
    const spot = along(pose, pose, metres);
    if (spot.z < groundAt(spot) + groundError) return metres;
  }
  return Math.max(10 * heightOf(pose), 30);
}

/**
 * Keeps the camera's height above the ground.
 * @param {Pose} pose
 * @param {{x: number, y: number}} spot
 */
export const carriedTo = (pose, { x, y }) => ({ x, y, z: pose.z + groundAt({ x, y }) - groundAt(pose) });

/**
 * The attributes of a <camera> or <key>. Pictures are asked for with these same rounded numbers.
 * @param {Pose} pose
 * @returns {Record<string, string | number>}
 */
export function poseAttributes(pose) {
  const { x, y } = toUser(pose);
  const hasLens = pose.type === "perspective" && pose.aperture > 0;
  return {
    position: `${x} ${y}`,
    altitude: rounded(pose.z, 2),
    heading: rounded(pose.heading, 2),
    pitch: rounded(pose.pitch, 2),
    ...(pose.roll ? { roll: rounded(pose.roll, 2) } : {}),
    ...(pose.type === "orthographic" ? { width: rounded(pose.width, 2) } : { fov: rounded(pose.fov, 3) }),
    ...(hasLens ? { aperture: rounded(pose.aperture, 4), focus: rounded(pose.focus, 2) } : {}),
  };
}

/**
 * @param {Pose} pose
 * @returns {Record<string, string>}
 */
export const typeAttribute = ({ type }) => (type === "perspective" ? {} : { type });

/** @param {Pose} pose */
export const cameraAttributes = (pose) => ({ ...typeAttribute(pose), ...poseAttributes(pose) });
