// Package ekahau reads one floor of an Ekahau project (.esx).
package ekahau
