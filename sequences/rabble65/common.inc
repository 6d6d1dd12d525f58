# The sequences are numbered in the order of assembly. Each needs its own stage, or a later one.
# With firmware=other they need only a monitor whose reset vector is above $8000, and a character generator that shows
# ASCII.
define after-clock
  needs stage!=bare
end
define after-cpu
  needs stage!=bare|clock
end
define after-decoding
  needs stage!=bare|clock|cpu
end
define after-ram1
  needs stage!=bare|clock|cpu|decoding
end
define after-keyboard
  needs stage!=bare|clock|cpu|decoding|ram1
end
define after-rom
  needs stage!=bare|clock|cpu|decoding|ram1|keyboard
end
define after-ram2
  needs stage!=bare|clock|cpu|decoding|ram1|keyboard|rom
end
define after-ram3
  needs stage=ram3|video|serial|printer|iobus|drives|complete
end
define after-video
  needs stage=video|serial|printer|iobus|drives|complete
end
define after-serial
  needs stage=serial|printer|iobus|drives|complete
end
define after-printer
  needs stage=printer|iobus|drives|complete
end
define after-iobus
  needs stage=iobus|drives|complete
end
define after-drives
  needs stage=drives|complete
end

# Ends the step that says which chips to fit.
define supplied PIN STAGE
  say "The board is then at stage {STAGE}."
  hint "A chip that is in backwards drags the supply down and gets hot. Switch off at once, and look for it."
  expect {PIN} voltage 5V 5% from manual
end

# Port A of the system VIA: baud rate in bits 7 to 5, character set in bit 2, ROM page in bits 1 and 0. The manual
# does not say what bits 3 and 4 are wired to, so they stay inputs.
define write-port-a VALUE
  write $C061 {VALUE}
  write $C063 $E7
end

# The same, where only the levels matter: wires in the VIA's socket can give them.
define via-port-a VALUE
  write $C061 {VALUE}
  otherwise remove IC107
  otherwise drive IC107.2..4 {VALUE&7}
  otherwise drive IC107.7..9 {VALUE>>5}
  write $C063 $E7
  otherwise
end

# One side of a 6821: its direction register, then its output register.
define pia-side DATA DIRECTIONS VALUE
  write {DATA+1} $04
  write {DATA} {VALUE}
  write {DATA+1} $00
  write {DATA} {DIRECTIONS}
  write {DATA+1} $04
end

# The disk PIA with every control line inactive, and PB5 and PA6 high, which we take to choose drive A.
define disk-pia
  use pia-side $C000 $40 $40
  use pia-side $C002 $FF $FF
end

# The serial ACIA at clock / 16, 8N1, RTS on; the disk ACIA at clock / 1, 8E1.
define serial-acia
  write $F000 $03
  write $F000 $15
end
define disk-acia
  write $C010 $03
  write $C010 $58
end

define crtc REGISTER VALUE
  write $C01C {REGISTER}
  write $C01D {VALUE}
end

# A screen of ROWS rows in a frame of TOTAL, at 64 us a line and eight lines a row, with no cursor. The manual
# gives no values for the CRTC: these are ours.
define screen COLUMNS HSYNC ROWS VSYNC TOTAL
  for R V in 0 127, 1 {COLUMNS}, 2 {HSYNC}, 3 9, 4 {TOTAL-1}, 5 0, 6 {ROWS}, 7 {VSYNC}, 8 0, 9 7, 10 $20, 11 7,
      12 0, 13 0
    use crtc {R} {V}
  end
end

# Stops the CPU, by a write to an address that nothing answers.
define take-bus
  write $D800 $00
end
