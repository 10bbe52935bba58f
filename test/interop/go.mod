module estes/interop

go 1.25.0

require (
	github.com/moov-io/imagecashletter v0.13.5
	github.com/moov-io/iso8583 v0.26.1
	github.com/moov-io/iso8583-connection v0.9.0
)

require (
	github.com/gdamore/encoding v1.0.1 // indirect
	github.com/yerden/go-util v1.1.4 // indirect
	golang.org/x/text v0.41.0 // indirect
)
