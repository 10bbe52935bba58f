// Package interop plays a card processor against Estes, using another author's ISO 8583 codec and
// connection. It shares no code or tables with Estes, so the two agree only if the bytes are right.
package interop

import (
	"io"

	"github.com/moov-io/iso8583"
	"github.com/moov-io/iso8583/encoding"
	"github.com/moov-io/iso8583/field"
	"github.com/moov-io/iso8583/network"
	"github.com/moov-io/iso8583/prefix"
)

// spec is ISO 8583:1987 in ASCII with hexadecimal bitmaps. Nothing is padded here, so a field of
// the wrong width fails to pack, and a response with a field that is not listed fails to unpack.
var spec = &iso8583.MessageSpec{
	Name: "ISO 8583:1987, ASCII",
	Fields: map[int]field.Field{
		0: fixed(4, "Message type"),
		1: field.NewBitmap(&field.Spec{
			Length:      8,
			Description: "Bitmap",
			Enc:         encoding.BytesToASCIIHex,
			Pref:        prefix.Hex.Fixed,
		}),
		2:   text(prefix.ASCII.LL, 19, "Primary account number"),
		3:   fixed(6, "Processing code"),
		4:   fixed(12, "Amount, transaction"),
		7:   fixed(10, "Transmission date and time"),
		11:  fixed(6, "Systems trace audit number"),
		12:  fixed(6, "Time, local transaction"),
		13:  fixed(4, "Date, local transaction"),
		14:  fixed(4, "Date, expiration"),
		18:  fixed(4, "Merchant type"),
		22:  fixed(3, "Point of service entry mode"),
		32:  text(prefix.ASCII.LL, 11, "Acquiring institution"),
		35:  text(prefix.ASCII.LL, 37, "Track 2 data"),
		37:  fixed(12, "Retrieval reference number"),
		38:  fixed(6, "Authorization identification response"),
		39:  fixed(2, "Response code"),
		41:  fixed(8, "Card acceptor terminal"),
		42:  fixed(15, "Card acceptor"),
		43:  fixed(40, "Card acceptor name and location"),
		49:  fixed(3, "Currency code, transaction"),
		52:  fixed(16, "PIN data, in hexadecimal"),
		54:  text(prefix.ASCII.LLL, 120, "Additional amounts"),
		70:  fixed(3, "Network management information code"),
		90:  fixed(42, "Original data elements"),
		95:  fixed(42, "Replacement amounts"),
		102: text(prefix.ASCII.LL, 28, "Account identification 1"),
	},
}

func text(length prefix.Prefixer, most int, name string) field.Field {
	return field.NewString(&field.Spec{
		Length:      most,
		Description: name,
		Enc:         encoding.ASCII,
		Pref:        length,
	})
}

func fixed(width int, name string) field.Field {
	return text(prefix.ASCII.Fixed, width, name)
}

func readLength(from io.Reader) (int, error) {
	header := network.NewBinary2BytesHeader()
	_, err := header.ReadFrom(from)
	return header.Length(), err
}

func writeLength(to io.Writer, length int) (int, error) {
	header := network.NewBinary2BytesHeader()
	if err := header.SetLength(length); err != nil {
		return 0, err
	}
	return header.WriteTo(to)
}
