package main

import "github.com/spf13/cobra"

func packageCommands() []*cobra.Command { return nil }
