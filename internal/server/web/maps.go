package web

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"net/http"
	"time"

	"tpcd/internal/radio"
	"tpcd/internal/report"
	"tpcd/internal/report/heatmap"
)

const pngType = "image/png"

// mapper makes what needs a whole field, whose cost may grow with points × APs. It
// makes one at a time, so that however many people look, each is made once.
type mapper struct {
	drawing   slots
	fields    cache[*radio.Field]
	documents cache[document]
	previews  cache[scene]
}

func newMapper() *mapper {
	return &mapper{
		drawing:   newSlots(1, 30*time.Second, "too many maps are being drawn"),
		fields:    cache[*radio.Field]{limit: 4},
		documents: cache[document]{limit: 16},
		previews:  cache[scene]{limit: 4},
	}
}

// format is a way to send the maps of some scenes.
type format func(context.Context, []scene, []heatmap.Map) (document, error)

func (s *Server) field(w http.ResponseWriter, r request) error {
	return s.sendMaps(w, r, 1, func(_ context.Context, scenes []scene, maps []heatmap.Map) (document, error) {
		return jsonDocument(newRaster(scenes[0].floor.Checksum, maps[0]))
	})
}

func (s *Server) picture(w http.ResponseWriter, r request) error {
	return s.sendMaps(w, r, math.MaxInt, func(ctx context.Context, scenes []scene, maps []heatmap.Map) (document, error) {
		background := s.pixelsBehind(ctx, maps[0].Layout)
		for i, sc := range scenes {
			score, err := sc.floor.Tables.Score(ctx, sc.settings)
			if err != nil {
				return document{}, err
			}
			maps[i].Subtitle, maps[i].Background = sc.title+": "+heatmap.Caption(report.NewFigures(sc.floor.Layout, score)), background
		}
		var file bytes.Buffer
		err := heatmap.WritePNG(&file, maps...)
		return newDocument(pngType, file.Bytes()), err
	})
}

func (s *Server) sendMaps(w http.ResponseWriter, r request, mostBands int, as format) error {
	kind, err := heatmap.ParseKind(cmp.Or(r.URL.Query().Get("layer"), string(heatmap.Signal)))
	if err != nil {
		return badRequest("%v", err)
	}
	scenes, err := s.bandScenes(r)
	if err != nil {
		return err
	}
	reply, err := s.maps.document(r.Context(), r.Pattern, scenes[:min(len(scenes), mostBands)], kind, as)
	if err == nil {
		reply.send(w, r.Request)
	}
	return err
}

func (m *mapper) document(ctx context.Context, route string, scenes []scene, kind heatmap.Kind, as format) (document, error) {
	key := fmt.Sprint([]any{route, kind, convert(scenes, func(sc scene) []any { return []any{sc.key(), sc.title, sc.silent} })})
	if ready, ok := m.documents.get(key); ok {
		return ready, nil
	}
	if err := m.drawing.take(ctx); err != nil {
		return document{}, err
	}
	defer m.drawing.release()
	// Whoever had the slot may have made this very one.
	if ready, ok := m.documents.get(key); ok {
		return ready, nil
	}
	maps := make([]heatmap.Map, len(scenes))
	for i, sc := range scenes {
		field, err := m.field(ctx, sc, kind)
		if err != nil {
			return document{}, err
		}
		maps[i] = heatmap.New(sc.floor.Layout, sc.settings, field, kind)
		maps[i].Silent = sc.silent
	}
	made, err := as(ctx, scenes, maps)
	if err == nil {
		m.documents.put(key, made)
	}
	return made, err
}

func (m *mapper) field(ctx context.Context, sc scene, kind heatmap.Kind) (*radio.Field, error) {
	key := fmt.Sprint(sc.key(), kind.Traced())
	if field, ok := m.fields.get(key); ok {
		return field, nil
	}
	field, err := kind.Field(ctx, sc.floor.Tables, sc.settings)
	if err == nil {
		m.fields.put(key, field)
	}
	return field, err
}
