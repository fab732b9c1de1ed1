// Package web is the daemon's HTTP side: the operators' page, the JSON API that
// it is built on, the map as a picture, and the routes for monitoring.
//
// Under "tpcd edit" a Site stands in for the daemon.
//
// It only reads the daemon's snapshots and calls its operations, so no request
// can hold up the control loop. The page is in the folder "page": plain ES
// modules, embedded as they are. See docs/guides/web-ui.md and docs/api.md.
package web
