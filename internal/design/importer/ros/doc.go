// Package ros reads a ROS occupancy map, and finds the floor, the blocks that
// stand on it and the outer walls.
package ros
