package rule

var rules = []Rule{
	{
		Name: TDS, Severity: Error, Title: "data setup", Timing: true,
		From: "DI's change", To: "CL's rise",
		When:  "Measured where DI changed since the clock before. DI is not judged in a read's data phase.",
		Cause: "DI and CL are set by back-to-back instructions or by one write to the port, or SPI runs in mode 1 or 2.",
		Fix:   "Set DI, wait, then raise CL. With hardware SPI use mode 0 or 3.",
	},
	{
		Name: TDH, Severity: Error, Title: "data hold", Timing: true,
		From: "CL's rise", To: "DI's next change",
		When:  "DI is not judged in a read's data phase.",
		Cause: "The next bit is put out straight after CL rises.",
		Fix:   "Change DI only after CL has fallen.",
	},
	{
		Name: TWH, Severity: Error, Title: "clock high time", Timing: true,
		From: "CL's rise", To: "CL's fall",
		When:  "The datasheets call it tøH.",
		Cause: "CL is raised and lowered with no delay between, the SPI clock is too fast, or CL rings.",
		Fix:   "Keep CL high for longer, or divide the SPI clock further.",
	},
	{
		Name: TWL, Severity: Error, Title: "clock low time", Timing: true,
		From: "CL's fall", To: "CL's rise",
		When:  "The datasheets call it tøL.",
		Cause: "CL is lowered and raised with no delay between, the SPI clock is too fast, or CL rings.",
		Fix:   "Keep CL low for longer, or divide the SPI clock further.",
	},
	{
		Name: TCP, Severity: Error, Title: "CE wait time", Timing: true,
		From: "the last CL edge before CE rises", To: "CE's rise",
		Cause: "CE is raised as soon as the address is handed to the SPI unit, or together with the last clock edge.",
		Fix:   "Wait until the address has left, and a little longer, before raising CE.",
	},
	{
		Name: TCS, Severity: Error, Title: "CE setup", Timing: true,
		From: "CE's rise", To: "the first CL edge after it",
		Cause: "The data start straight after CE is raised, or a filter on the board delays CE.",
		Fix:   "Wait between raising CE and clocking the data.",
	},
	{
		Name: TCH, Severity: Error, Title: "CE hold", Timing: true,
		From: "the last CL rise, in both polarities", To: "CE's fall",
		Cause: "CE is lowered when the SPI buffer is empty, while the last bit is still going out.",
		Fix:   "Wait until the transfer is complete, and a little longer, before lowering CE.",
	},
	{
		Name: TDC, Severity: Error, Title: "DO output delay", Timing: true, Maximum: true,
		From: "CL's fall in a read", To: "DO's change",
		Cause: "DO is open drain, so a weak pull-up or a long cable makes it rise slowly.",
		Fix:   "Pull DO up with 1 to 10 kΩ, and take capacitance off the line.",
	},
	{
		Name: TDR, Severity: Error, Title: "DO rise time", Timing: true, Maximum: true,
		From: "CE's fall after a read", To: "DO's rise, if it was low",
		Cause: "DO's pull-up is weak or missing, or another part holds the line low.",
		Fix:   "Pull DO up with 1 to 10 kΩ, and take capacitance off the line.",
	},
	{
		Name: T2, Severity: Error, Title: "/INH switching time", Timing: true,
		From: "CE's fall after a write", To: "/INH's rise",
		Cause: "The display is switched on straight after the write.",
		Fix:   "Wait between lowering CE and raising /INH.",
	},
	{
		Name: FrameLength, Severity: Error, Title: "bits in a write",
		When: "A write has the wrong number of bits. No datasheet says what the chip then does, so the write is not " +
			"applied and the state is suspect until every block has been written again.",
		Cause: "A loop that is off by one, a glitch on CL or CE, several blocks in one CE pulse, or another chip's driver.",
		Fix:   "Send the address, raise CE, clock exactly one block, and lower CE.",
	},
	{
		Name: ShortAddress, Severity: Error, Title: "bits in an address",
		When:  "Data clocks follow fewer than 8 address clocks since CE last fell, other than at the capture's start.",
		Cause: "CE is raised before the address, as for an SPI chip select, or CE has a glitch.",
		Fix:   "Send all 8 address bits while CE is low, and raise CE after them.",
	},
	{
		Name: Direction, Severity: Error, Title: "block number",
		When:  "DD, the last two bits of a write, names a block that the chip does not have.",
		Cause: "The driver is for a larger chip, or it sends each byte most significant bit first.",
		Fix:   "End each write with one of the DD values that `ccbdecode chips NAME` lists.",
	},
	{
		Name: ControlValue, Severity: Error, Title: "control values",
		When:  "A control field has a value that the datasheet does not define.",
		Cause: "The field's bits are in the wrong order: P0 is the highest.",
		Fix:   "Use one of the values that `ccbdecode chips NAME` lists.",
	},
	{
		Name: Reset, Severity: Error, Title: "start-up",
		When: "With --from-power-on: some block is never written, so the chip never leaves reset; or /INH rises " +
			"before the first write.",
		Cause: "The driver leaves out blocks that the glass does not use, or switches the display on too early.",
		Fix:   "After power-on write every block once, and hold /INH low until then.",
	},
	{
		Name: UnknownLevel, Severity: Error, Title: "driven lines",
		When:  "A simulator's x or z is on DI when CL rises, or on CE or CL inside a frame.",
		Cause: "The pin is not yet an output, or the data come from memory that was never set.",
		Fix:   "Drive the line before the first transfer, and initialise the display buffer.",
	},
	{
		Name: FixedBits, Severity: Warning, Title: "fixed bits",
		When:  "A bit that the datasheet fixes at 0 is 1. Working firmware does this, but the effect is not documented.",
		Cause: "Display data spill into the padding, or the driver is for another chip.",
		Fix:   "Mask the bits between the display data and the control bits or DD.",
	},
	{
		Name: UpdateWindow, Severity: Warning, Title: "update time", Maximum: true,
		From: "the update's first CE rise", To: "its last CE fall",
		When: "One update takes over 30 ms. An update opens with block 00, or with the block that the pauses show " +
			"this firmware opens with, and ends when every block is written.",
		Cause: "The blocks are sent from separate timer ticks, or other work runs between them.",
		Fix:   "Send all the blocks together, so that the glass never shows half an update.",
	},
	{
		Name: ReadWithoutRequest, Severity: Warning, Title: "key request",
		When:  "DO was high when a read began. Its keys are invalid and are not applied.",
		Cause: "The firmware reads on a timer without looking at DO.",
		Fix:   "Read only when DO is low while CE is low.",
	},
	{
		Name: ShortRead, Severity: Warning, Title: "bits in a read",
		When:  "A read ends before the sleep acknowledge bit, SA, is out. Extra clocks are harmless.",
		Cause: "The driver clocks only the keys that it uses.",
		Fix:   "Clock 32 bits in every read.",
	},
	{
		Name: ReadClock, Severity: Warning, Title: "clock low time in a read",
		From: "CL's fall in a read's data phase", To: "CL's rise",
		When:  "CL is low for less than tdc's maximum, so DO may not be ready when it is sampled.",
		Cause: "Reads use the clock rate of writes, which may be much faster.",
		Fix:   "Slow the clock for reads.",
	},
	{
		Name: ReadInterval, Severity: Warning, Title: "time between reads",
		From: "CE's fall after a read", To: "CE's rise in the next read",
		When:  "A read follows the one before sooner than the rescan time, at the typical oscillator rate or --fosc.",
		Cause: "The firmware polls faster than the chip scans, or the oscillator is faster than typical.",
		Fix:   "Wait for the next request on DO. If the board's oscillator is faster, give its rate with --fosc.",
	},
	{
		Name: Undersampled, Severity: Warning, Title: "sample rate",
		When: "A frame looks broken, but the capture is too slow to have seen every clock or the order of its " +
			"edges. The frame is not applied, the firmware is not blamed, and the verdict cannot be pass.",
		Cause: "CL's pulses are no longer than a sample.",
		Fix:   "Capture again at a higher sample rate.",
	},
	{
		Name: PartialUpdate, Severity: Note, Title: "whole updates",
		When:  "An update was left without some of its blocks, which keep their old data.",
		Cause: "The firmware sends only the blocks that changed.",
		Fix:   "Nothing, if that is meant.",
	},
	{
		Name: GhostKeys, Severity: Note, Title: "keys at once",
		When:  "A read has three or more keys down. Without diodes in the matrix, one of them may be false.",
		Cause: "Three keys at the corners of a rectangle in the matrix also close the fourth.",
		Fix:   "Put a diode in series with each key, or ignore reads with three or more keys.",
	},
}
