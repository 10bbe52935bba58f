package interop

import (
	"fmt"
	"net"
	"net/url"
	"os"
	"testing"
	"time"

	"github.com/moov-io/iso8583"
	connection "github.com/moov-io/iso8583-connection"
)

// A processor is one connection to the link. The library matches responses by trace number.
type processor struct {
	t    *testing.T
	link *connection.Connection
}

func dial(t *testing.T) processor {
	t.Helper()
	api, err := url.Parse(os.Getenv("ESTES_URL"))
	must(t, err)
	link, err := connection.New(
		net.JoinHostPort(api.Hostname(), os.Getenv("ESTES_ISO_PORT")), spec, readLength, writeLength,
		connection.SendTimeout(30*time.Second),
	)
	must(t, err)
	must(t, link.Connect())
	t.Cleanup(func() { must(t, link.Close()) })
	return processor{t, link}
}

func signedOn(t *testing.T) processor {
	t.Helper()
	p := dial(t)
	p.expect(signOn(), "00")
	return p
}

// exchange sends a request, and checks what must be true of every response.
func (p processor) exchange(request message) (message, error) {
	outgoing := iso8583.NewMessage(spec)
	for number, value := range request {
		if err := outgoing.Field(number, value); err != nil {
			return nil, err
		}
	}
	incoming, err := p.link.Send(outgoing)
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w", request[0], request[11], err)
	}
	response := message{}
	for number, value := range incoming.GetFields() {
		if response[number], err = value.String(); err != nil {
			return nil, err
		}
	}

	if want := fmt.Sprintf("%s%c0", request[0][:2], request[0][2]+1); response[0] != want {
		return nil, fmt.Errorf("%s was answered by %s, want %s", request[0], response[0], want)
	}
	for _, number := range []int{2, 3, 4, 7, 11, 32, 37, 41, 49, 70} {
		if sent, ok := request[number]; ok && response[number] != sent {
			return nil, fmt.Errorf("field %d came back as %q, want %q", number, response[number], sent)
		}
	}
	for _, number := range []int{35, 52} {
		if _, ok := response[number]; ok {
			return nil, fmt.Errorf("field %d, which is secret, came back", number)
		}
	}
	return response, nil
}

// decide repeats a request while it gets 91, which says that nothing was done. A busy machine may
// give that answer to anything.
func (p processor) decide(request message) (message, error) {
	response, err := p.exchange(request)
	for tries := 0; err == nil && response[39] == "91" && tries < 10; tries++ {
		response, err = p.exchange(request.repeated())
	}
	return response, err
}

func (p processor) expect(request message, code string) message {
	p.t.Helper()
	response, err := p.decide(request)
	must(p.t, err)
	if response[39] != code {
		p.t.Fatalf("%s for %s got %s, want %s", request[0], request[4], response[39], code)
	}
	return response
}

// expectBalances asks over the link and over HTTP, which must both give the expected figures.
func (p processor) expectBalances(c card, ledger, available cents) {
	p.t.Helper()
	want := balances{ledger, available}
	got, err := p.expect(c.inquiry(), "00").balances()
	must(p.t, err)
	if got != want {
		p.t.Fatalf("an inquiry shows %v, want %v (ledger and available, in cents)", got, want)
	}
	account := c.issuer.call("GET", "/accounts/"+c.account, nil)
	if account["balance"] != ledger.String() || account["available"] != available.String() {
		p.t.Fatalf("the API shows %v, want %s and %s", account, ledger, available)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
