package web

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"net/http"
	"strings"

	"tpcd/internal/daemon/rollout"
	"tpcd/internal/layout"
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
	return fmt.Sprintf("%s/%x", sc.floor.Checksum, sha256.Sum256(fmt.Append(nil, sc.settings)))
}

func (s *Server) scene(r request) (scene, error) {
	snapshot, err := s.ready()
	if err != nil {
		return scene{}, err
	}
	switch view := cmp.Or(r.URL.Query().Get("view"), "now"); {
	case view == "now" && snapshot.Observed == nil:
		return scene{}, failure{http.StatusServiceUnavailable, "not every AP has been read yet"}
	case view == "now":
		silent := convert(snapshot.APs, func(ap rollout.AP) bool { return ap.Up != nil && !*ap.Up })
		return scene{"Now", "The powers are those that tpcd has read from the APs.", snapshot.Floor, snapshot.Observed.Settings, silent}, nil
	case view == "planned" && snapshot.Planned == nil:
		return scene{}, failure{http.StatusServiceUnavailable, "there is no plan for this layout yet"}
	case view == "planned":
		return scene{"Planned", "The powers are the newest plan; the APs may have others.", snapshot.Floor, snapshot.Planned.Settings, nil}, nil
	case view == "full":
		return scene{"At full power", "Every AP is at its highest power.", snapshot.Floor, snapshot.Floor.Layout.FullPower(), nil}, nil
	case strings.HasPrefix(view, previewPrefix):
		if preview, ok := s.maps.previews.get(view); ok {
			return preview, nil
		}
		return scene{}, failure{http.StatusGone, "that preview is no longer kept; ask for a new one"}
	default:
		return scene{}, badRequest("there is no view %q; choose now, planned, full or the view of a preview", view)
	}
}
