package bus

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// asker holds what the framer is to stop at, so that the stage before it can
// look ahead for a line that it has not found yet.
type asker struct {
	// reads are the addresses at which DO may show, and spare the lanes that may be a CE line.
	reads []chip.Address
	spare trace.Levels
	// restHigh holds the spare lanes that were high in the last transfer, as an SPI
	// part's chip select is and another CE line is not.
	restHigh trace.Levels

	question wire.Question
	// askedCE and askedDO are set while the change that was asked about has not been fed again.
	askedCE, askedDO bool
}

// Ask makes Feed stop just before CE rises after one of the reads' addresses,
// and before a spare lane rises after any address. It does not stop again when
// that change is fed anew.
func (a *asker) Ask(reads []chip.Address, spare trace.Levels) { a.reads, a.spare = reads, spare }

func (a *asker) asksAboutDO(t *Transfer) bool {
	a.askedCE = false
	a.askedDO = !a.askedDO && t.Addressed() && slices.Contains(a.reads, t.Address)
	a.question = wire.Question{Address: t.Address, AddressClocks: t.AddressClocks}
	return a.askedDO
}

func (f *Framer) asksAboutCE(change trace.Change) bool {
	rising := f.lanes.Enabled(change.Levels, f.spare&^f.restHigh&(change.Levels^f.levels)&^change.Unknown)
	if rising == 0 || f.askedCE {
		f.askedCE = false
		return false
	}
	f.count()
	if f.clocks < wire.AddressBits {
		return false
	}
	var t Transfer
	t.readAddress(append(f.edges, wire.Edge{Time: change.Time}), f.rises, f.clocks)
	f.question = wire.Question{Address: t.Address, AddressClocks: t.AddressClocks, Rising: rising}
	f.askedCE = true
	return true
}
