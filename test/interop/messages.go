package interop

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"strconv"
	"sync/atomic"
	"time"
)

type cents int64

func (amount cents) field() string { return fmt.Sprintf("%012d", int64(amount)) }

// String writes the amount as the HTTP API does.
func (amount cents) String() string {
	if amount < 0 {
		return "-" + (-amount).String()
	}
	return fmt.Sprintf("%d.%02d", int64(amount/100), int64(amount%100))
}

// A message holds its fields by number. Field 0 is its type.
type message map[int]string

const acquirer = "612345"

var (
	// A terminal for each run, so that two runs against one Estes never repeat each other.
	terminal = fmt.Sprintf("GO%06d", rand.IntN(1_000_000))
	traced   atomic.Int64
)

func stamped(mti string) message {
	return message{
		0:  mti,
		7:  time.Now().UTC().Format("0102150405"),
		11: fmt.Sprintf("%06d", traced.Add(1)),
	}
}

// with copies the message, changing the given fields. An empty value removes its field.
func (m message) with(changes message) message {
	changed := maps.Clone(m)
	maps.Copy(changed, changes)
	maps.DeleteFunc(changed, func(_ int, value string) bool { return value == "" })
	return changed
}

// repeated is the same message under its repeat type, as 0421 is to 0420.
func (m message) repeated() message { return m.with(message{0: m[0][:3] + "1"}) }

func networkManagement(code string) message { return stamped("0800").with(message{70: code}) }
func signOn() message                       { return networkManagement("001") }
func signOff() message                      { return networkManagement("002") }
func echo() message                         { return networkManagement("301") }

func (c card) financial(mti, processingCode string, amount cents) message {
	m := stamped(mti)
	return m.with(message{
		2:  c.number,
		3:  processingCode,
		4:  amount.field(),
		12: m[7][4:],
		13: m[7][:4],
		14: expiry,
		18: "5411",
		22: "051",
		32: acquirer,
		37: terminal[2:] + m[11],
		41: terminal,
		42: "SAMPLEGROCER001",
		43: fmt.Sprintf("%-23s%-13s%s%s", "SAMPLE GROCER", "ESTES PARK", "CO", "US"),
		49: "840",
	})
}

func (c card) inquiry() message                { return c.financial("0100", "310000", 0) }
func (c card) hold(amount cents) message       { return c.financial("0100", "000000", amount) }
func (c card) purchase(amount cents) message   { return c.financial("0200", "000000", amount) }
func (c card) withdrawal(amount cents) message { return c.financial("0200", "012000", amount) }
func (c card) refund(amount cents) message     { return c.financial("0200", "200000", amount) }

// following is a new message that names this one in field 90.
func (m message) following(mti string) message {
	original := fmt.Sprintf("%s%s%s%011s%011d", m[0], m[11], m[7], m[32], 0)
	return m.with(stamped(mti)).with(message{90: original})
}

func (m message) completion(amount cents) message {
	return m.following("0220").with(message{4: amount.field()})
}

// reversal leaves `actual` standing, so zero reverses in full.
func (m message) reversal(mti string, actual cents) message {
	if actual == 0 {
		return m.following(mti)
	}
	const noFee = "C00000000"
	return m.following(mti).with(message{95: actual.field() + cents(0).field() + noFee + noFee})
}

type balances struct{ ledger, available cents }

// balances reads field 54, whose entries are an account type, an amount type, a currency, C or D,
// and twelve digits.
func (m message) balances() (balances, error) {
	const width = 20
	byType := map[string]cents{}
	for rest := m[54]; rest != ""; rest = rest[width:] {
		if len(rest) < width || rest[4:7] != "840" || (rest[7] != 'C' && rest[7] != 'D') {
			return balances{}, fmt.Errorf("field 54 is malformed: %q", m[54])
		}
		amount, err := strconv.ParseUint(rest[8:width], 10, 63)
		if err != nil {
			return balances{}, fmt.Errorf("field 54: %w", err)
		}
		byType[rest[2:4]] = cents(amount)
		if rest[7] == 'D' {
			byType[rest[2:4]] *= -1
		}
	}
	ledger, hasLedger := byType["01"]
	available, hasAvailable := byType["02"]
	if !hasLedger || !hasAvailable {
		return balances{}, fmt.Errorf("field 54 lacks a balance: %q", m[54])
	}
	return balances{ledger, available}, nil
}
