// The documents of docs/api.md, as far as the page reads them. Only the type checker loads this file.

/** @typedef {{ x: number, y: number }} Point */
/** @typedef {{ min: Point, max: Point }} Box */
/** @typedef {{ on: boolean, power_dbm: number | null }} Setting */
/** @typedef {{ line: number, item: string, message: string }} Problem */
/** @typedef {{ user: string, may_write: boolean, reason?: string, demo: boolean, standalone: boolean }} Session */
/** @typedef {"good" | "info" | "warn" | "bad" | "plain"} Tone */

/**
 * @typedef {Record<"ink" | "muted" | "paper" | "floor" | "obstacle" | "zone" | "critical" | "uncovered" | "unreachable"
 *   | "warning" | "selection", string>} Palette
 */

/** @typedef {Point & { width: number, depth: number, grid: number }} Area */

/** @typedef {Point & { width: number, depth: number, rotation_deg: number, polygon: number[][] | null }} Footprint */
/** @typedef {{ by_band?: Record<string, Record<string, number>> }} Banded */

/**
 * The page adds `id`: the item's index in the saved layout, or below 0 for a new one.
 * @typedef {Footprint & Banded & { id: number, name: string, source: string }} Shape
 */
/** @typedef {Shape & { base: number, height: number, loss_db: number, loss_db_per_m: number, walkable: boolean }} Obstacle */
/** @typedef {Shape & { ignore: boolean, critical: boolean, threshold_dbm: number | null, redundancy: number | null }} Zone */
/**
 * An AP of the layout. Those of one device have the same `device`.
 * @typedef {Point & { id: number, name: string, device: string, like: string, band: string, height: number,
 *   gain_db: number, antenna: string, azimuth_deg: number, downtilt_deg: number }} Radio
 */
/** @typedef {Radio | Obstacle | Zone} Item */
/** @typedef {"aps" | "obstacles" | "zones"} List */
/** @typedef {{ list: List, id: number }} Selection */
/** @typedef {{ list: List, item: Item }} Picked */
/** @typedef {{ name: string, horizontal_beamwidth_deg: number, vertical_beamwidth_deg: number }} Antenna */
/** @typedef {Point & { file: string, width: number, rotation_deg: number, opacity: number }} Background */

/**
 * @typedef {object} Layout
 * @property {string} checksum
 * @property {string} name
 * @property {Area} area
 * @property {Banded & { height: number }} client
 * @property {Banded} coverage
 * @property {string[]} bands
 * @property {Antenna[]} antennas
 * @property {Radio[]} ap_defaults one for each band
 * @property {Radio[]} aps
 * @property {Radio[]} unplaced
 * @property {Obstacle[]} obstacles
 * @property {Zone[]} zones
 * @property {Background | null} background
 * @property {{ bytes: number, pixels: number }} picture_limits
 */

/** @typedef {Point & { bounds: Box, points: number, area_m2: number, band?: string }} Patch */

/**
 * @typedef {Patch & { unreachable_points: number, critical: boolean,
 *   missing_db: number | null, nearest_ap: string, distance_m: number, obstacles: string[],
 *   limits?: string[], antenna_loss_db?: number }} Hole
 */

/**
 * @typedef {object} Figures
 * @property {number} coverage_ratio
 * @property {number} coverage_target
 * @property {boolean} feasible
 * @property {boolean} target_met
 * @property {number} critical_points_missed
 * @property {number} thin_points
 * @property {number | null} interference_dbm
 * @property {number | null} interference_ratio
 * @property {{ name: string, critical: boolean, coverage_ratio: number, thin_points: number }[]} zones
 * @property {Record<string, Figures>} [bands]
 */

/** @typedef {Setting & { name: string, bridge?: boolean }} Write */
/** @typedef {Patch & { step: number, ap: string, seconds: number, critical_points: number, zones: string[] }} Interruption */

/**
 * How a change is made. It is absent while it is worked out.
 * @typedef {{ steps?: Write[][], step_seconds?: number[], duration_seconds?: number, interruptions?: Interruption[],
 *   interruption_count?: number }} Rollout
 */

/** @typedef {Figures & { hole_count: number, holes: Hole[], thin_area_count: number, thin_areas: Patch[] }} Score */

/** @typedef {{ name: string, from: Setting | null, to: Setting, result: string, error?: string }} Change */

/**
 * @typedef {{ id: number, time: string, cause: string, detail: string, who?: string, outcome: string,
 *   approved_by?: string, coverage_ratio: number | null, bands?: Record<string, { coverage_ratio: number }>,
 *   changes: Change[] }} Entry
 */

/**
 * @typedef {{ name: string, state: string, up: boolean | null, observed: Setting | null, planned: Setting | null,
 *   in_sync: boolean | null, restarting: boolean, bridge: boolean, error?: string, note?: string,
 *   channel?: number }} AP
 */

/**
 * @typedef {Rollout & { id: number, cause: string, detail: string, reason: string, message: string, approvable: boolean, until?: string,
 *   changes: Change[] }} Waiting
 */

/**
 * @typedef {object} Status
 * @property {string} mode empty without a daemon
 * @property {boolean} ready
 * @property {{ since: string, who: string, detail: string } | null} pause
 * @property {boolean} searching
 * @property {boolean} blackout
 * @property {boolean} contested
 * @property {boolean} on_reserve
 * @property {string} [config_error]
 * @property {string} [storage_error]
 * @property {string} [search_error]
 * @property {{ path: string, name: string, checksum: string, warnings: Problem[], error?: string, stale: boolean,
 *   problems: Problem[] }} layout
 * @property {Score | null} observed
 * @property {Score | null} planned
 * @property {Waiting | null} waiting
 * @property {(Rollout & { id: number, step: number }) | null} progress
 * @property {Entry | null} latest
 * @property {{ id: number, changes: Change[], coverage: Score | null, warning?: string } | null} previous
 * @property {Pick<Status, "observed" | "planned" | "aps"> | null} in_control
 * @property {AP[]} aps
 * @property {string[]} warnings
 */

/**
 * @typedef {Rollout & { view: string, summary: string, unchanged: Score | null, planned: Score | null, changes: Change[],
 *   reasons: Reasons, waits_for_interruption: boolean, suspicion?: string, warnings: Problem[] }} Preview
 */

/** @typedef {Record<string, string | undefined>} Reasons why each AP changes, by its name */

/** @typedef {{ title: string, min: number, step: number, colors: string[], classes?: string[] }} Scale */

/**
 * @typedef {Point & { grid: number, columns: number, rows: number, scale: Scale, resolution: number, values: string,
 *   holes: string, aps: (Setting & { name: string })[] }} Field
 */

/**
 * @typedef {{ ap: string, rx_dbm: number, heard: boolean, distance_m: number, obstacles: string[], obstacle_loss_db: number,
 *   antenna_loss_db?: number, channel?: number, limits?: string[] }} Link
 */

/**
 * @typedef {Point & { status: "covered" | "uncovered" | "unreachable" | "excluded", zone?: string, threshold_dbm?: number,
 *   redundancy?: number, heard: number, interference_dbm: number | null, sir_db?: number, links: Link[] }} Spot
 */

/**
 * How an AP appears on the map. One that is flagged differs from the plan.
 * @typedef {Point & { name: string, look: "on" | "off" | "silent" | "restarting", sign: string, flagged: boolean,
 *   bridge?: boolean, beam?: { azimuth: number, width: number } }} Marker
 */

export {};
