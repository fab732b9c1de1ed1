package channels

import (
	"cmp"
	"fmt"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

// none is the colour of an AP without a channel.
const none = -1

// graph is the colouring problem. A colour is an index into channels.
type graph struct {
	channels []layout.Channel
	// shares has the Disturbance by a channel and then the serving one.
	shares [][]float64
	// causes[j][k] is what AP j puts on the points that k serves, and suffers its transpose.
	causes, suffers [][]float32

	open    []int   // the APs to colour
	choices [][]int // for each of those APs, by its index
	given   []int   // the colours in force; none for an open AP whose channel is no choice
}

func newGraph(aps []layout.AP, coupling [][]float32, open, numbers []int) (*graph, error) {
	g := &graph{causes: coupling, suffers: transposed(coupling), open: open, choices: make([][]int, len(aps)), given: make([]int, len(aps))}
	for j, ap := range aps {
		g.given[j] = g.colourOf(ap.Occupies())
	}
	for _, j := range open {
		ap := aps[j]
		for _, number := range numbers {
			if exists(ap.Band, number, ap.ChannelWidthMHz) {
				g.choices[j] = append(g.choices[j], g.colourOf(layout.NewChannel(ap.Band, number, ap.ChannelWidthMHz)))
			}
		}
		if g.choices[j] == nil {
			return nil, fmt.Errorf("ap %q: none of the channels lies in a block of its channel_width_mhz = %d", ap.Name, ap.ChannelWidthMHz)
		}
		if !slices.Contains(g.choices[j], g.given[j]) {
			g.given[j] = none
		}
	}
	for _, from := range g.channels {
		shares := make([]float64, len(g.channels))
		for c, serving := range g.channels {
			shares[c] = radio.Disturbance(from, serving)
		}
		g.shares = append(g.shares, shares)
	}
	return g, nil
}

func (g *graph) colourOf(c layout.Channel) int {
	if c.Number == 0 {
		return none
	}
	if !slices.Contains(g.channels, c) {
		g.channels = append(g.channels, c)
	}
	return slices.Index(g.channels, c)
}

func transposed(rows [][]float32) [][]float32 {
	columns := make([][]float32, len(rows))
	for k := range columns {
		columns[k] = make([]float32, len(rows))
		for j, row := range rows {
			columns[k][j] = row[k]
		}
	}
	return columns
}

// costMW returns the co-channel interference among the APs that have a colour.
func (g *graph) costMW(colours []int) (sum float64) {
	for j, own := range colours {
		for k, serving := range colours {
			if own != none && serving != none {
				sum += float64(g.causes[j][k]) * g.shares[own][serving]
			}
		}
	}
	return sum
}

func (g *graph) changes(colours []int) (n int) {
	for _, j := range g.open {
		if colours[j] != g.given[j] {
			n++
		}
	}
	return n
}

// colouring keeps count of what each colour would cost each AP.
type colouring struct {
	*graph
	colours []int
	// priceMW is by colour and then AP. It leaves out the leakage, which is the
	// same for all colours.
	priceMW [][]float64
	totalMW float64 // likewise
}

func (g *graph) newColouring(colours []int) *colouring {
	c := &colouring{graph: g, colours: slices.Repeat([]int{none}, len(colours)), priceMW: make([][]float64, len(g.channels))}
	for colour := range c.priceMW {
		c.priceMW[colour] = make([]float64, len(colours))
	}
	for j, colour := range colours {
		c.set(j, colour)
	}
	return c
}

func (c *colouring) set(j, colour int) {
	if colour != c.colours[j] {
		c.charge(j, -1)
		c.colours[j] = colour
		c.charge(j, 1)
	}
}

func (c *colouring) copyFrom(other *colouring) {
	copy(c.colours, other.colours)
	for colour, prices := range other.priceMW {
		copy(c.priceMW[colour], prices)
	}
	c.totalMW = other.totalMW
}

// charge adds AP j to the prices of the others, or takes it out.
func (c *colouring) charge(j int, sign float64) {
	own := c.colours[j]
	if own == none {
		return
	}
	c.totalMW += sign * c.priceMW[own][j]
	for colour, prices := range c.priceMW {
		caused, suffered := sign*(c.shares[own][colour]-radio.Leakage), sign*(c.shares[colour][own]-radio.Leakage)
		if caused == 0 {
			continue
		}
		causes, suffers := c.causes[j][:len(prices)], c.suffers[j][:len(prices)]
		for k := range prices {
			prices[k] += caused*float64(causes[k]) + suffered*float64(suffers[k])
		}
	}
}

// riseMW returns what AP j adds by taking a colour in place of its own.
func (c *colouring) riseMW(j, colour int) float64 {
	return c.priceMW[colour][j] - c.priceMW[c.colours[j]][j]
}

func (c *colouring) cheapest(j int) int {
	return slices.MinFunc(c.choices[j], func(a, b int) int { return cmp.Compare(c.priceMW[a][j], c.priceMW[b][j]) })
}
