package photo

import (
	"bytes"
	"encoding/binary"
)

const exifHeader = "Exif\x00\x00"

// orientation reads from EXIF how a photo must be mirrored and then turned clockwise to stand upright.
func orientation(tiff []byte) (quarters int, mirrored bool) {
	const orientationTag, entrySize = 0x112, 12
	var order binary.ByteOrder = binary.BigEndian
	if bytes.HasPrefix(tiff, []byte("II")) {
		order = binary.LittleEndian
	}
	if len(tiff) < 8 || uint64(order.Uint32(tiff[4:]))+2 > uint64(len(tiff)) {
		return 0, false
	}
	directory := tiff[order.Uint32(tiff[4:]):]
	entries := directory[2:]
	for count := order.Uint16(directory); count > 0 && len(entries) >= entrySize; count-- {
		if value := order.Uint16(entries[8:]); order.Uint16(entries) == orientationTag && value >= 1 && value <= 8 {
			return [...]int{0, 0, 2, 2, 3, 1, 1, 3}[value-1], [...]bool{2: true, 4: true, 5: true, 7: true, 8: false}[value]
		}
		entries = entries[entrySize:]
	}
	return 0, false
}
