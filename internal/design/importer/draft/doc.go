// Package draft holds what the readers of all formats share: the things that a
// file lists, with what it says kept apart from what is assumed, and the notes
// for the person who imports it.
package draft
