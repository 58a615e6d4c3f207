package archive

import "hash/crc32"

// repeatCRC returns crc updated with count copies of sample, in time that grows
// with the logarithm of count. It rests on crc(a+b) = crc(a)·x^(bits of b) + crc(b),
// in polynomials modulo the CRC's.
func repeatCRC(crc uint32, sample []byte, count int) uint32 {
	const one = 1 << 31 // the bits are in reverse
	copies := crc32.ChecksumIEEE(sample)
	shift := ^crc32.Update(^uint32(one), crc32.IEEETable, make([]byte, len(sample)))
	for ; count > 0; count >>= 1 {
		if count&1 != 0 {
			crc = multiply(crc, shift) ^ copies
		}
		copies, shift = multiply(copies, shift)^copies, multiply(shift, shift)
	}
	return crc
}

func multiply(a, b uint32) uint32 {
	var product uint32
	for ; a != 0; a <<= 1 {
		product ^= b & -(a >> 31)
		b = b>>1 ^ crc32.IEEE&-(b&1)
	}
	return product
}
