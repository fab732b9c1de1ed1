package web

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"net/http"
	"strings"

	"tpcd/internal/daemon/rollout"
	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

const previewPrefix = "preview-"

// scene is a floor under some settings: what the parameter "view" names.
type scene struct {
	title    string
	basis    string // for a report: where the settings are from
	floor    *rollout.Floor
	settings []layout.Setting
	silent   []bool // for each AP; nil where the settings are not readings
}

// key is the same for scenes that have the same field.
func (sc scene) key() string {
	channels := convert(sc.floor.Layout.APs, layout.AP.Occupies)
	return fmt.Sprintf("%s/%s/%x", sc.floor.Checksum, sc.floor.Layout.Bands(), sha256.Sum256(fmt.Append(nil, sc.settings, channels)))
}

func (s *Server) scene(r request) (scene, error) {
	snapshot, err := s.ready()
	if err != nil {
		return scene{}, err
	}
	floor := snapshot.Floor
	if score := cmp.Or(snapshot.Observed, snapshot.Planned); score != nil {
		floor = cmp.Or(score.Floor, floor) // with the channels that the APs report
	}
	switch view := cmp.Or(r.URL.Query().Get("view"), "now"); {
	case view == "now" && snapshot.Observed == nil:
		return scene{}, failure{http.StatusServiceUnavailable, "not every AP has been polled yet"}
	case view == "now":
		silent := convert(snapshot.APs, func(ap rollout.AP) bool { return ap.Up != nil && !*ap.Up })
		return scene{"Now", "The powers are those that tpcd has read from the APs.", floor, snapshot.Observed.Settings, silent}, nil
	case view == "planned" && snapshot.Planned == nil:
		return scene{}, failure{http.StatusServiceUnavailable, "there is no plan for this layout yet"}
	case view == "planned":
		return scene{"Planned", "The powers are the newest plan; the APs may have others.", floor, snapshot.Planned.Settings, nil}, nil
	case view == "full":
		return scene{"At full power", "Every AP is at its highest power.", floor, floor.Layout.FullPower(), nil}, nil
	case strings.HasPrefix(view, previewPrefix):
		if preview, ok := s.maps.previews.get(view); ok {
			return preview, nil
		}
		return scene{}, failure{http.StatusGone, "that preview is no longer kept; ask for a new one"}
	default:
		return scene{}, badRequest("there is no view %q; choose now, planned, full or the view of a preview", view)
	}
}

// bandScenes returns a scene for each band, or only for the one that the
// parameter "band" names.
func (s *Server) bandScenes(r request) (scenes []scene, err error) {
	sc, err := s.scene(r)
	if err != nil {
		return nil, err
	}
	var wanted layout.Band
	if text := r.URL.Query().Get("band"); text != "" {
		if wanted, err = layout.ParseBand(text); err != nil {
			return nil, badRequest("band %v", err)
		}
	}
	for _, band := range sc.floor.Tables.Bands() {
		if wanted == "" || wanted == band.Name {
			own := sc
			own.floor = &rollout.Floor{Checksum: sc.floor.Checksum, Layout: band.Tables.Layout(), Tables: band.Tables}
			own.settings, own.silent = radio.Pick(band, sc.settings), radio.Pick(band, sc.silent)
			scenes = append(scenes, own)
		}
	}
	if scenes == nil {
		return nil, badRequest("the layout has no AP at %s", wanted.Label())
	}
	return scenes, nil
}
