// Command manual stages the manual and the example files for a package, in a
// folder that stands for /usr/share. Run it at the top of the repository:
//
//	go run ./deploy/manual FOLDER
package main

import (
	"fmt"
	"os"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: go run ./deploy/manual FOLDER")
		os.Exit(2)
	}
	if err := stage(os.DirFS("."), os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "manual:", err)
		os.Exit(1)
	}
}
