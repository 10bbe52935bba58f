package interop

import (
	"regexp"
	"testing"
)

// counter is a signed-on processor and a card with that balance.
func counter(t *testing.T, balance cents) (processor, card) {
	t.Helper()
	c := openCreditUnion(t).issueCard(balance)
	return signedOn(t), c
}

func TestSignOnEchoAndSignOff(t *testing.T) {
	c := openCreditUnion(t).issueCard(100_00)
	p := dial(t)
	p.expect(c.purchase(1_00), "91")
	p.expect(signOn(), "00")
	p.expect(echo(), "00")
	p.expect(c.purchase(2_00), "00")
	p.expect(signOff(), "00")
	p.expect(c.purchase(4_00), "91")
	signedOn(t).expectBalances(c, 98_00, 98_00)
}

func TestPurchasesAreApprovedToTheLastCent(t *testing.T) {
	p, c := counter(t, 100_00)
	p.expectBalances(c, 100_00, 100_00)
	approval := p.expect(c.purchase(42_10), "00")[38]
	if !regexp.MustCompile(`^[0-9A-Z]{6}$`).MatchString(approval) {
		t.Errorf("the approval code is %q", approval)
	}
	p.expect(c.purchase(57_91), "51")
	p.expectBalances(c, 57_90, 57_90)
	p.expect(c.purchase(57_90), "00")
	p.expect(c.refund(12_34), "00")
	p.expectBalances(c, 12_34, 12_34)
}

func TestDeclinesMoveNothing(t *testing.T) {
	p, c := counter(t, 100_00)
	for code, change := range map[string]message{
		"12": {3: "990000"},
		"13": {49: "978"},
		"14": {2: c.issuer.prefix + "999999"},
		"30": {4: ""},
		"51": {4: cents(100_01).field()},
		"54": {14: "2001"},
	} {
		if approval, ok := p.expect(c.purchase(5_00).with(change), code)[38]; ok {
			t.Errorf("decline %s has the approval code %q", code, approval)
		}
	}
	p.expectBalances(c, 100_00, 100_00)
}

func TestCashByTrackAndPINShowsTheNewBalances(t *testing.T) {
	p, c := counter(t, 300_00)
	p.expect(c.hold(25_00), "00")
	swiped := message{2: "", 14: "", 35: c.number + "=" + expiry + "101", 52: "0123456789ABCDEF"}
	got, err := p.expect(c.withdrawal(60_00).with(swiped), "00").balances()
	must(t, err)
	if want := (balances{240_00, 215_00}); got != want {
		t.Errorf("the receipt shows %v, want %v", got, want)
	}
}

func TestARepeatGetsTheFirstAnswer(t *testing.T) {
	p, c := counter(t, 100_00)
	approved, declined := c.purchase(70_00), c.purchase(40_00)
	first := p.expect(approved, "00")[38]
	p.expect(declined, "51")
	p.expect(c.refund(50_00), "00")

	other := signedOn(t)
	if again := other.expect(approved.repeated(), "00")[38]; again != first {
		t.Errorf("the repeat has the approval code %q, want %q", again, first)
	}
	other.expect(declined.repeated(), "51")
	other.expect(approved.with(message{4: cents(1_00).field()}), "94")
	p.expectBalances(c, 80_00, 80_00)
}

func TestAHoldIsCompletedForLess(t *testing.T) {
	p, c := counter(t, 100_00)
	hold := c.hold(75_00)
	p.expect(hold, "00")
	p.expectBalances(c, 100_00, 25_00)
	p.expect(c.purchase(25_01), "51")

	completion := hold.completion(42_10)
	p.expect(completion, "00")
	p.expect(completion.repeated(), "00")
	p.expectBalances(c, 57_90, 57_90)
}

func TestACompletionFoundByApprovalCodeMayOverdraw(t *testing.T) {
	p, c := counter(t, 50_00)
	hold := c.hold(50_00)
	approval := p.expect(hold, "00")[38]
	p.expect(hold.completion(60_25).with(message{90: "", 37: "", 38: approval}), "00")
	p.expectBalances(c, -10_25, -10_25)
}

func TestReversals(t *testing.T) {
	for _, mti := range []string{"0400", "0420"} {
		t.Run(mti+" in full, repeated and sent anew", func(t *testing.T) {
			p, c := counter(t, 100_00)
			purchase := c.purchase(30_00)
			p.expect(purchase, "00")
			p.expectBalances(c, 70_00, 70_00)
			reversal := purchase.reversal(mti, 0)
			for _, each := range []message{reversal, reversal.repeated(), purchase.reversal(mti, 0)} {
				p.expect(each, "00")
				p.expectBalances(c, 100_00, 100_00)
			}
		})

		t.Run(mti+" in part, then the rest", func(t *testing.T) {
			p, c := counter(t, 200_00)
			cash := c.withdrawal(100_00)
			p.expect(cash, "00")
			partial := cash.reversal(mti, 60_00)
			for _, each := range []message{partial, partial.repeated(), cash.reversal(mti, 80_00)} {
				p.expect(each, "00")
				p.expectBalances(c, 140_00, 140_00)
			}
			p.expect(cash.reversal(mti, 0), "00")
			p.expectBalances(c, 200_00, 200_00)
		})

		t.Run(mti+" of a hold", func(t *testing.T) {
			p, c := counter(t, 100_00)
			hold := c.hold(75_00)
			p.expect(hold, "00")
			p.expect(hold.reversal(mti, 20_00), "00")
			p.expectBalances(c, 100_00, 80_00)
			p.expect(hold.reversal(mti, 0), "00")
			p.expectBalances(c, 100_00, 100_00)
		})

		t.Run(mti+" of a decline", func(t *testing.T) {
			p, c := counter(t, 10_00)
			purchase := c.purchase(30_00)
			p.expect(purchase, "51")
			p.expect(purchase.reversal(mti, 0), "00")
			p.expectBalances(c, 10_00, 10_00)
		})

		t.Run(mti+" before the original", func(t *testing.T) {
			p, c := counter(t, 100_00)
			undone, shortened := c.purchase(30_00), c.withdrawal(80_00)
			p.expect(undone.reversal(mti, 0), "00")
			p.expect(shortened.reversal(mti, 20_00), "00")
			p.expectBalances(c, 100_00, 100_00)
			p.expect(undone, "12")
			p.expect(shortened, "00")
			p.expectBalances(c, 80_00, 80_00)
		})
	}
}
