// Package report puts a scored plan into the JSON and the words that commands,
// the API and the page share, and reads plans back from files.
package report
