package interop

import (
	"math/rand/v2"
	"sync"
	"testing"
)

// atOnce has every request in flight together on the one connection, and gives their codes.
func (p processor) atOnce(requests []message) []string {
	p.t.Helper()
	codes := make([]string, len(requests))
	failures := make([]error, len(requests))
	var group sync.WaitGroup
	for at, request := range requests {
		group.Go(func() {
			response, err := p.decide(request)
			codes[at], failures[at] = response[39], err
		})
	}
	group.Wait()
	for _, err := range failures {
		must(p.t, err)
	}
	return codes
}

func TestRacingDebitsNeverSpendTheSameDollar(t *testing.T) {
	p, c := counter(t, 500_00)
	requests := make([]message, 300)
	for at := range requests {
		requests[at] = c.purchase(7_00)
	}
	counts := map[string]int{}
	for _, code := range p.atOnce(requests) {
		counts[code]++
	}
	// 7.00 goes into 500.00 seventy-one times.
	if counts["00"] != 71 || counts["51"] != 229 {
		t.Errorf("the response codes are %v, want 71 approvals and 229 declines", counts)
	}
	p.expectBalances(c, 3_00, 3_00)
}

// Funds are ample, so what each story leaves behind does not depend on the order of arrival.
func TestShuffledTrafficLeavesTheExpectedBalances(t *testing.T) {
	for _, mode := range []string{"online", "after_hours"} {
		t.Run(mode, func(t *testing.T) {
			const opening cents = 50_000_00
			random := rand.New(rand.NewPCG(1934, 8583))
			cu := openCreditUnion(t)
			cards := make([]card, 8)
			for at := range cards {
				cards[at] = cu.issueCard(opening)
			}
			cu.call("PUT", "/business-day/mode", object{"mode": mode})

			spent, held := map[card]cents{}, map[card]cents{}
			var first, second []message
			for range 400 {
				c := cards[random.IntN(len(cards))]
				amount := cents(2 + random.IntN(200_00))
				part := cents(1 + random.Int64N(int64(amount)-1))
				switch random.IntN(6) {
				case 0:
					first = append(first, c.purchase(amount))
					spent[c] += amount
				case 1:
					first = append(first, c.refund(amount))
					spent[c] -= amount
				case 2:
					first = append(first, c.hold(amount))
					held[c] += amount
				case 3:
					hold := c.hold(amount)
					first, second = append(first, hold), append(second, hold.completion(part))
					spent[c] += part
				case 4:
					cash := c.withdrawal(amount)
					first = append(first, cash, cash.reversal("0420", part), cash.reversal("0400", part))
					spent[c] += part
				case 5:
					purchase := c.purchase(amount)
					first = append(first, purchase)
					second = append(second, purchase.repeated(), purchase.reversal("0420", 0))
				}
			}

			p := signedOn(t)
			for _, wave := range [][]message{first, second} {
				random.Shuffle(len(wave), func(a, b int) { wave[a], wave[b] = wave[b], wave[a] })
				for at, code := range p.atOnce(wave) {
					if code != "00" {
						t.Errorf("%s %s got %s", wave[at][0], wave[at][11], code)
					}
				}
			}
			cu.call("PUT", "/business-day/mode", object{"mode": "online"})
			for _, c := range cards {
				p.expectBalances(c, opening-spent[c], opening-spent[c]-held[c])
			}
		})
	}
}
