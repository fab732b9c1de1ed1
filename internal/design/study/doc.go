// Package study repeats the experiments of section 5 of Gong et al. on any
// layout, and adds one on AP failures. Each returns a Result: rows that can be
// written as a table, CSV or JSON, and charts. docs/paper.md lists them.
package study
