// Package msi reads an antenna's pattern from an MSI (Planet) file.
package msi
