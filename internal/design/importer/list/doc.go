// Package list reads tables that have a row for each AP or obstacle.
package list
