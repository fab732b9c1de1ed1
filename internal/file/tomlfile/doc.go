// Package tomlfile reads TOML strictly, for people who are not programmers: it
// reports all of a file's mistakes at once, each with its line, its item and,
// where there is one, the fix. It also edits a file in place.
//
// BurntSushi/toml decodes the values. It stops at the first mistake, keeps no
// position for the items of a list, and nests without bound, so a scanner runs
// ahead of it. The scanner finds where each table, key and value stands,
// enforces the limits, and carries on after a bad line.
//
// A caller describes each table as a list of [Field] values:
//
//	doc, err := tomlfile.Parse(name, data, nil)
//	if err != nil {
//		return err
//	}
//	doc.Root.Read(tomlfile.Field{Key: "user", Value: &user, Required: true})
//	return doc.Err()
package tomlfile
