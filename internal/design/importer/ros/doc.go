// Package ros reads a ROS occupancy map, and finds the floor, the blocks that
// stand on it and the outer walls.
//
// Specks are removed and narrow gaps closed. The floor is then the largest free
// space, with any other that is large enough to drive in. What stands on it
// becomes one convex block where that fits, and else a rectangle for each wall
// or rack. The outline becomes walls, and zones ignore what lies beyond.
package ros
