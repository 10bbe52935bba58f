package interop

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/moov-io/ach"
)

const noSuchAccount = "4658170"

func (cu *creditUnion) list(path string) (items []object) {
	cu.t.Helper()
	for _, item := range cu.call("GET", path, nil)["items"].([]any) {
		items = append(items, item.(object))
	}
	return items
}

// receiveNacha posts a file, approving its international entries, and gives its items.
func (cu *creditUnion) receiveNacha(content []byte) []object {
	cu.t.Helper()
	var file object
	must(cu.t, json.Unmarshal(cu.exchange("POST", cu.path+"/files?kind=ach", content), &file))
	same(cu.t, "warnings", fmt.Sprint(file["warnings"]), "[]")
	path := fmt.Sprintf("/files/%v", file["id"])
	cu.call("POST", path+"/balance", object{})
	for _, held := range cu.list("/ach/held-entries") {
		approval := object{"decision": "approve", "note": "Synthetic"}
		cu.call("PATCH", fmt.Sprintf("/ach/held-entries/%v", held["id"]), approval)
	}
	cu.call("POST", "/ach/held-entries/apply", object{})
	cu.call("POST", path+"/post", object{})
	return cu.list(path + "/items")
}

// sent has the library validate an outgoing file, which is given as `{name, url}`.
func (cu *creditUnion) sent(file any) ach.File {
	cu.t.Helper()
	return readNacha(cu.t, cu.exchange("GET", fmt.Sprint(file.(object)["url"]), nil))
}

func (cu *creditUnion) finalizeReturns() ach.File {
	cu.t.Helper()
	path := fmt.Sprintf("/return-sets/%v/finalize", cu.list("/return-sets?status=open")[0]["id"])
	return cu.sent(firstIn(cu.call("POST", path, object{})["files"]))
}

func (cu *creditUnion) sendChanges() ach.File {
	cu.t.Helper()
	return cu.sent(firstIn(cu.call("POST", "/ach/outgoing-entries/send", object{})["files"]))
}

func entriesOf(file ach.File) (entries []*ach.EntryDetail) {
	for _, batch := range file.Batches {
		entries = append(entries, batch.GetEntries()...)
	}
	return entries
}

func same[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// everyClass has one payment of each domestic class, for 1.00, 2.00 and so on.
func everyClass(t *testing.T, account string) (batches []ach.Batcher) {
	for i, class := range paymentClasses {
		batches = append(batches, batchOf(t, class, payment(class, account, cents(100*(i+1)))))
	}
	return batches
}

func TestEveryClassPostsAndCanBeCorrected(t *testing.T) {
	cu := openCreditUnion(t)
	account := cu.issueCard(1000_00).account
	packed := strings.ReplaceAll(account, "-", "")
	notice := newEntry(ach.CheckingPrenoteCredit, packed, 0)
	remit(notice, `DATE OF DEATH*021427*CUSTOMER SSN*900000000*AMOUNT*1000.00\`)
	batches := append(everyClass(t, packed), batchOf(t, ach.DNE, notice))

	items := cu.receiveNacha(nachaFile(t, batches, internationalCredit(t, packed, 50_00)))

	// 1,000.00, less debits of 1.00 to 14.00 but for the CIE credit of 4.00, and 50.00 from abroad.
	same(t, "balance", cu.call("GET", "/accounts/"+account, nil)["balance"], any("953.00"))
	same(t, "follow-up", cu.list("/ach/follow-ups")[0]["kind"], any("death_notice"))

	const routing = "311175983"
	corrections := []object{
		{"accountNumber": account},
		{"routingNumber": routing},
		{"routingNumber": routing, "accountNumber": account},
		{"accountKind": "savings"},
		{"accountNumber": account, "accountKind": "savings"},
		{"routingNumber": routing, "accountNumber": account, "accountKind": "savings"},
		{"identification": "E-18"},
	}
	for i, item := range items[:len(paymentClasses)] {
		cu.call("POST", fmt.Sprintf("/ach/entries/%v/change", item["id"]), corrections[i%7])
	}
	abroad := items[len(items)-1]
	cu.call("POST", fmt.Sprintf("/ach/entries/%v/change", abroad["id"]), corrections[0])

	file := cu.sendChanges()
	same(t, "changes", len(entriesOf(file)), len(paymentClasses))
	for i, entry := range entriesOf(file) {
		want := ach.CorrectedData{}
		correction := corrections[i%7]
		if correction["accountNumber"] != nil {
			want.AccountNumber = packed
		}
		if correction["routingNumber"] != nil {
			want.RoutingNumber = routing
		}
		if correction["accountKind"] != nil {
			want.TransactionCode = batches[i].GetEntries()[0].TransactionCode + 10
		}
		want.Identification, _ = correction["identification"].(string)
		same(t, entry.Addenda98.ChangeCode, *entry.Addenda98.ParseCorrectedData(), want)
		same(t, "original", any(entry.Addenda98.OriginalTrace), items[i]["reference"])
	}
	same(t, "IAT change", file.IATBatches[0].Entries[0].Addenda98.ChangeCode, "C01")
}

func TestEveryClassIsReturned(t *testing.T) {
	cu := openCreditUnion(t)
	prenote := newEntry(ach.CheckingPrenoteCredit, noSuchAccount, 0)
	batches := append(everyClass(t, noSuchAccount), batchOf(t, ach.PPD, prenote))
	cu.receiveNacha(nachaFile(t, batches, internationalCredit(t, noSuchAccount, 50_00)))

	file := cu.finalizeReturns()

	same(t, "returns", len(file.ReturnEntries), len(batches))
	for i, entry := range entriesOf(file) {
		original := batches[i].GetEntries()[0]
		class := batches[i].GetHeader().StandardEntryClassCode
		same(t, "class", file.Batches[i].GetHeader().StandardEntryClassCode, class)
		same(t, class+" code", entry.Addenda99.ReturnCode, "R03")
		same(t, class+" trace", entry.Addenda99.OriginalTrace, original.TraceNumber)
		same(t, class+" amount", entry.Amount, original.Amount)
		same(t, class+" receiver", entry.RDFIIdentification, originatingBank)
	}
	same(t, "IAT return", file.IATBatches[0].Entries[0].Addenda99.ReturnCode, "R03")
	same(t, "credits", file.Control.TotalCreditEntryDollarAmountInFile, 54_00)
}

func TestClaimsAndAnswersToAnswers(t *testing.T) {
	cu := openCreditUnion(t)
	account := strings.ReplaceAll(cu.issueCard(100_00).account, "-", "")
	debit := payment(ach.WEB, account, 25_00)
	item := cu.receiveNacha(nachaFile(t, []ach.Batcher{batchOf(t, ach.WEB, debit)}))[0]
	claim := object{"reason": "not_authorized", "signedOn": "2027-03-05"}
	claimed := cu.call("POST", fmt.Sprintf("/ach/entries/%v/claim", item["id"]), claim)
	ours := entriesOf(cu.sent(claimed["file"]))[0]
	same(t, "claim", ours.Addenda99.ReturnCode, "R10")

	answer := func(amount cents, category string) *ach.EntryDetail {
		entry := newEntry(ach.CheckingReturnNOCDebit, account, amount)
		entry.AddendaRecordIndicator, entry.Category = 1, category
		return entry
	}
	dishonor, d := answer(25_00, ach.CategoryDishonoredReturn), ach.NewAddenda99Dishonored()
	d.DishonoredReturnReasonCode, d.OriginalEntryTraceNumber = "R68", debit.TraceNumber
	d.OriginalReceivingDFIIdentification, d.ReturnTraceNumber = ourRouting[:8], ours.TraceNumber
	d.ReturnSettlementDate, d.ReturnReasonCode, d.TraceNumber = "064", "10", dishonor.TraceNumber
	dishonor.Addenda99Dishonored = d
	stray, r := answer(7_00, ach.CategoryReturn), ach.NewAddenda99()
	r.ReturnCode, r.OriginalTrace, r.OriginalDFI = "R01", "322280860009999", originatingBank
	r.TraceNumber, stray.Addenda99 = stray.TraceNumber, r
	change, c := answer(0, ach.CategoryNOC), ach.NewAddenda98()
	c.ChangeCode, c.OriginalTrace, c.OriginalDFI = "C01", "322280860009998", originatingBank
	c.CorrectedData, c.TraceNumber, change.Addenda98 = "42", change.TraceNumber, c
	cu.receiveNacha(nachaFile(t, []ach.Batcher{
		batchOf(t, ach.WEB, dishonor), batchOf(t, ach.PPD, stray), batchOf(t, ach.COR, change),
	}))

	var files []any
	for i, followUp := range cu.list("/ach/follow-ups") {
		path := fmt.Sprintf("/ach/follow-ups/%v/answer", followUp["id"])
		code := []string{"R73", "R61", "C62"}[i]
		files = append(files, cu.call("POST", path, object{"code": code})["file"])
	}

	contest := entriesOf(cu.sent(files[0]))[0].Addenda99Contested
	same(t, "contested return", contest.ReturnTraceNumber, ours.TraceNumber)
	same(t, "contested dishonor", contest.DishonoredReturnTraceNumber, dishonor.TraceNumber)
	same(t, "returned on", contest.DateOriginalEntryReturned, "270305")
	dishonored := entriesOf(cu.sent(files[1]))[0].Addenda99Dishonored
	same(t, "dishonored return", dishonored.ReturnTraceNumber, stray.TraceNumber)
	refusal := entriesOf(cu.sendChanges())[0].Addenda98Refused
	same(t, "refusal", refusal.RefusedChangeCode+refusal.ChangeCode, "C62C01")
}

func TestThePartsOfADividedFileAreValid(t *testing.T) {
	bureau := &creditUnion{t: t}
	var entries []*ach.EntryDetail
	institutions := []int{60_000_000 + rand.IntN(1e6), 61_000_000 + rand.IntN(1e6)}
	for i := range 5 {
		entry := payment(ach.CTX, noSuchAccount, cents(1<<i))
		institution := fmt.Sprint(institutions[i%2])
		entry.SetRDFI(fmt.Sprint(institution, ach.CalculateCheckDigit(institution)))
		entries = append(entries, entry)
	}
	content := nachaFile(t, []ach.Batcher{batchOf(t, ach.CTX, entries...)})

	var divided struct{ Parts []struct{ ID string } }
	must(t, json.Unmarshal(bureau.exchange("POST", "/v1/ach-files", content), &divided))

	var debits []int
	for _, part := range divided.Parts {
		file := readNacha(t, bureau.exchange("GET", "/v1/ach-file-parts/"+part.ID+"/content", nil))
		debits = append(debits, file.Control.TotalDebitEntryDollarAmountInFile)
	}
	if !slices.Equal(debits, []int{1 + 4 + 16, 2 + 8}) {
		t.Errorf("the parts have debits of %v", debits)
	}
}
