// Package check examines a layout, a configuration, the files that it names,
// and whether they fit together. It contacts no AP and writes nothing.
package check
