// Package picture reads and stores the PNG or JPEG picture that lies beside a
// layout. Whoever may edit the layout chooses its name and its content, so
// neither is trusted: no name or link leads out of the folder, and the size is
// checked before memory is taken.
package picture
