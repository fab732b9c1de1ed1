// Package socket connects the commands that operate a site to its daemon. They
// speak JSON over HTTP on a Unix socket that only its owner and group can open,
// and the kernel says who is calling. The routes are private to one release;
// the commands' output is the interface.
package socket
