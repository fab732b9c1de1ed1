package importer

import (
	"tpcd/internal/file/picture"
	"tpcd/internal/layout"
)

// addBackground gives the file's picture to a layout that has none. One that is
// there stays: it may be the site's own drawing, and a vehicle's map differs a
// little each time.
func (j *job) addBackground(l *layout.Layout) *picture.Picture {
	if j.Picture == nil || l.Background.File != "" || j.options.NoPicture {
		return nil
	}
	if !j.options.HasFolder {
		j.Notef("left out the picture of the floor, which is stored beside a layout; use --output FILE in place of > FILE")
		return nil
	}
	var p *picture.Picture
	content, err := j.Picture()
	if err == nil {
		p, err = picture.Parse(content)
	}
	if err != nil {
		j.Notef("left out the picture of the floor: %v", err)
		return nil
	}
	l.Background = j.Background
	l.Background.File, l.Background.Opacity = p.Name(), layout.DefaultOpacity
	return p
}
