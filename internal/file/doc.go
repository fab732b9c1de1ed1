// Package file reads and saves files as people's editors and spreadsheets write
// them: textfile for encodings, tomlfile for TOML, and sheet for tables.
package file
