// Command perftable prints the tables of docs/performance.md. It runs the real
// binary, which takes about five minutes of a quiet machine.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

func main() {
	against := flag.String("against", "", "another tpcd `binary` to measure beside this one on the hard and the racked floors")
	only := flag.String("only", "", "measure only the rows whose name matches this `pattern`")
	flag.Parse()
	pattern, err := regexp.Compile(*only)
	if err == nil {
		err = printTables(*against, pattern)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func printTables(against string, only *regexp.Regexp) error {
	dir, err := os.MkdirTemp("", "perftable")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	own := &binary{path: filepath.Join(dir, "tpcd")}
	if output, err := exec.Command("go", "build", "-o", own.path, "tpcd/cmd/tpcd").CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, output)
	}
	binaries := []*binary{own}
	if against != "" {
		binaries = append(binaries, &binary{path: against})
	}

	fmt.Printf("Measured with %s on %d cores (%s).\n", runtime.Version(), min(cores, runtime.NumCPU()), processor())
	if err := printReferenceTables(own, only); err != nil {
		return err
	}
	if err := printHardTable(dir, binaries, only); err != nil {
		return err
	}
	return printRackedTable(dir, binaries, only)
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	if name := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); name != nil {
		return string(name[1])
	}
	return "unknown processor"
}

func printHeader(title string, columns ...string) {
	fmt.Printf("\n### %s\n\n", title)
	printRow(columns...)
	fmt.Println("|---" + strings.Repeat("|--:", len(columns)-1) + "|")
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func dBm(value *float64) string {
	if value == nil {
		return "none"
	}
	return fmt.Sprintf("%.2f", *value)
}

func seconds(value float64) string {
	if value < 10 {
		return fmt.Sprintf("%.2f s", value)
	}
	return fmt.Sprintf("%.1f s", value)
}
