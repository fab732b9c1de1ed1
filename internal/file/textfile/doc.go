// Package textfile reads and saves text files as people's editors and
// spreadsheets write them. It is the one place that knows about encodings and
// line ends: everything above it sees UTF-8 with "\n".
package textfile
