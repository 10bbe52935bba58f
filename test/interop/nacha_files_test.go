package interop

import (
	"bytes"
	"fmt"
	"sync/atomic"
	"testing"

	"github.com/moov-io/ach"
)

const (
	ourRouting      = "322280867"
	originatingBank = "02100002"
)

// The domestic classes that move money to or from a member.
var paymentClasses = []string{
	ach.PPD, ach.WEB, ach.TEL, ach.CIE, ach.POS, ach.SHR, ach.MTE, ach.CCD, ach.CTX,
	ach.ARC, ach.BOC, ach.POP, ach.RCK, ach.XCK,
}

var traces, fileSerials atomic.Int64

func newEntry(code int, account string, amount cents) *ach.EntryDetail {
	entry := ach.NewEntryDetail()
	entry.TransactionCode, entry.DFIAccountNumber, entry.Amount = code, account, int(amount)
	entry.IdentificationNumber, entry.IndividualName = "E-17", "Test Member"
	entry.SetRDFI(ourRouting)
	entry.SetTraceNumber(originatingBank, int(traces.Add(1)))
	return entry
}

// payment has whatever its class demands. It is a debit, unless the class has only credits.
func payment(class, account string, amount cents) *ach.EntryDetail {
	entry := newEntry(ach.CheckingDebit, account, amount)
	switch class {
	case ach.CIE:
		entry.TransactionCode = ach.CheckingCredit
	case ach.WEB, ach.TEL:
		entry.SetPaymentType("S")
	case ach.ARC, ach.BOC, ach.RCK:
		entry.SetCheckSerialNumber("1042")
	case ach.XCK:
		entry.SetCheckSerialNumber("1042")
		entry.SetProcessControlField("CHECK1")
		entry.SetItemResearchNumber("182")
	case ach.POP:
		entry.SetPOPCheckSerialNumber("1042")
		entry.SetPOPTerminalCity("ESTE")
		entry.SetPOPTerminalState("CO")
	case ach.CTX:
		entry.IndividualName = ""
		entry.SetCATXAddendaRecords(2)
		entry.SetCATXReceivingCompany("Test Member")
		remit(entry, "INVOICE 7")
		remit(entry, "INVOICE 8")
	case ach.SHR:
		entry.SetSHRCardExpirationDate("1239")
		entry.SetSHRDocumentReferenceNumber("12345678910")
		entry.SetSHRIndividualCardAccountNumber("4000001234567899")
		fallthrough
	case ach.POS, ach.MTE:
		entry.DiscretionaryData, entry.AddendaRecordIndicator = "01", 1
		terminal := ach.NewAddenda02()
		terminal.TerminalIdentificationCode, terminal.TransactionSerialNumber = "TERM02", "123456"
		terminal.TransactionDate, terminal.TerminalLocation = "0304", "1 Sample Street"
		terminal.TerminalCity, terminal.TerminalState = "ESTES PARK", "CO"
		terminal.TraceNumber = entry.TraceNumber
		entry.Addenda02 = terminal
	}
	return entry
}

func remit(entry *ach.EntryDetail, information string) {
	addenda := ach.NewAddenda05()
	addenda.PaymentRelatedInformation = information
	entry.AddAddenda05(addenda)
	entry.AddendaRecordIndicator = 1
}

func batchOf(t *testing.T, class string, entries ...*ach.EntryDetail) ach.Batcher {
	t.Helper()
	header := ach.NewBatchHeader()
	header.ServiceClassCode, header.StandardEntryClassCode = ach.DebitsOnly, class
	if entries[0].CreditOrDebit() == "C" {
		header.ServiceClassCode = ach.CreditsOnly
	}
	header.CompanyName, header.CompanyIdentification = "Acme", "1234567890"
	header.CompanyEntryDescription, header.EffectiveEntryDate = "PAYMENT", "270305"
	header.ODFIIdentification = originatingBank
	switch class {
	case ach.RCK:
		header.CompanyEntryDescription = "REDEPCHECK"
	case ach.DNE:
		header.OriginatorStatusCode = 2
	}
	batch, err := ach.NewBatch(header)
	must(t, err)
	for _, entry := range entries {
		batch.AddEntry(entry)
	}
	must(t, batch.Create())
	return batch
}

func internationalCredit(t *testing.T, account string, amount cents) ach.IATBatch {
	t.Helper()
	header := ach.NewIATBatchHeader()
	header.ServiceClassCode, header.StandardEntryClassCode = ach.CreditsOnly, ach.IAT
	header.ForeignExchangeIndicator, header.ForeignExchangeReferenceIndicator = "FF", 3
	header.ISODestinationCountryCode, header.OriginatorIdentification = "US", "1234567890"
	header.ISOOriginatingCurrencyCode, header.ISODestinationCurrencyCode = "CAD", "USD"
	header.CompanyEntryDescription, header.EffectiveEntryDate = "SALARY", "270305"
	header.ODFIIdentification = originatingBank

	e := ach.NewIATEntryDetail()
	e.TransactionCode, e.DFIAccountNumber, e.Amount = ach.CheckingCredit, account, int(amount)
	e.SetRDFI(ourRouting)
	e.SetTraceNumber(originatingBank, int(traces.Add(1)))
	e.Addenda10, e.Addenda11, e.Addenda12 = ach.NewAddenda10(), ach.NewAddenda11(), ach.NewAddenda12()
	e.Addenda13, e.Addenda14 = ach.NewAddenda13(), ach.NewAddenda14()
	e.Addenda15, e.Addenda16 = ach.NewAddenda15(), ach.NewAddenda16()
	e.Addenda10.TransactionTypeCode, e.Addenda10.Name = "SAL", "Test Member"
	e.Addenda10.ForeignPaymentAmount = int(amount)
	e.Addenda11.OriginatorName, e.Addenda11.OriginatorStreetAddress = "Acme", "2 Sample Street"
	e.Addenda12.OriginatorCityStateProvince = `Banff*AB\`
	e.Addenda12.OriginatorCountryPostalCode = `CA*T1L1A1\`
	e.Addenda13.ODFIName, e.Addenda13.ODFIIDNumberQualifier = "Sample Bank", "01"
	e.Addenda13.ODFIIdentification, e.Addenda13.ODFIBranchCountryCode = "000100001", "CA"
	e.Addenda14.RDFIName, e.Addenda14.RDFIIDNumberQualifier = "Sample Credit Union", "01"
	e.Addenda14.RDFIIdentification, e.Addenda14.RDFIBranchCountryCode = ourRouting, "US"
	e.Addenda15.ReceiverStreetAddress = "1 Sample Street"
	e.Addenda16.ReceiverCityStateProvince = `Estes Park*CO\`
	e.Addenda16.ReceiverCountryPostalCode = `US*80517\`
	remittance := ach.NewAddenda17()
	remittance.PaymentRelatedInformation = "March"
	e.AddAddenda17(remittance)
	e.AddendaRecords = 8

	batch := ach.NewIATBatch(header)
	batch.AddEntry(e)
	must(t, batch.Create())
	batch.Control.CompanyIdentification = header.OriginatorIdentification
	return batch
}

// nachaFile is what the library writes of these batches, under a header that no other file has.
func nachaFile(t *testing.T, batches []ach.Batcher, international ...ach.IATBatch) []byte {
	t.Helper()
	file := ach.NewFile()
	file.Header.ImmediateDestination, file.Header.ImmediateOrigin = ourRouting, "011000015"
	file.Header.FileCreationDate = "270304"
	file.Header.FileCreationTime = fmt.Sprintf("%04d", fileSerials.Add(1))
	for _, batch := range batches {
		file.AddBatch(batch)
	}
	for _, batch := range international {
		file.AddIATBatch(batch)
	}
	must(t, file.Create())
	var written bytes.Buffer
	must(t, ach.NewWriter(&written).Write(file))
	return written.Bytes()
}

// readNacha has the library read a file, and validate it with none of its checks turned off.
func readNacha(t *testing.T, content []byte) ach.File {
	t.Helper()
	file, err := ach.NewReader(bytes.NewReader(content)).Read()
	if err == nil {
		err = file.Validate()
	}
	// Validating a file leaves out its international batches.
	for i := 0; err == nil && i < len(file.IATBatches); i++ {
		err = file.IATBatches[i].Validate()
	}
	if err != nil {
		t.Fatalf("%v\n%s", err, content)
	}
	return file
}
