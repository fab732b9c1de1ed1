// Package survey compares a layout with signal strengths measured on its floor,
// as section 4 of Gong et al. does.
//
// Read averages a table of readings into links. Calibrate fits the path-loss
// model to them (section 4.1), and Verify checks them against what a plan
// predicts and what the layout asks (section 4.2). docs/calibration.md gives
// the methods and their limits.
package survey
