// Package desk stands in for the daemon behind the page of "tpcd edit". It
// follows a layout file, plans each version as "tpcd plan" would, and remembers
// the versions while it runs. It knows of no device.
package desk
