# Diagram 7: the serial interface.
part IC-A3 6850 "ACIA at $FC00"
connector L1 16 "Serial jumper socket, at IC-B1"
nets CPU_D0..7 IC-A3.D0..D7
net PAGE_FC IC-A3.9
# The manual gives the status word's address, but not the line that picks the register, nor which phase 2 is used.
net A0 IC-A3.11?
net RW IC-A3.13
net PHI2_VMA IC-A3.14?
net VCC IC-A3.8? IC-A3.10?
net GND IC-A3.24 IC-A3.23?

# The baud clock, at sixteen times the rate. These resistors give the capacitor table of Appendix V. The capacitors
# are its mid-range values; an owner may have others, in any of the five places.
part IC-C4 555 "Baud rate clock"
part R22 resistor 4k7 "Baud clock timing"
part R23 resistor 1k "Baud clock timing"
part R24 resistor 1k "Pull-up: baud clock output"
part R51 trimpot 5k at 46.7% "Baud rate"
part C4 capacitor 10nF "555 control voltage"
part C5 capacitor 2nF? "Baud rate capacitor, 4800"
part C6 capacitor 3.3nF? "Baud rate capacitor, 2400"
part C7 capacitor 6.8nF? "Baud rate capacitor, 1200"
part C8 capacitor 27nF? "Baud rate capacitor, 300"
part C9 capacitor 82nF? "Baud rate capacitor, 110"
net VCC R22.2? R24.2? IC-C4.4?
net GND C4..C9.2?
net BAUD_DISCHARGE IC-C4.7? R22.1? R23.1?
net BAUD_POT       R23.2? R51.1?
net BAUD_RC        IC-C4.2? IC-C4.6? R51.2?
net BAUD_CONTROL   IC-C4.5? C4.1?
net BAUD_555       IC-C4.3? R24.1? IC-C5.9?
# The foil from L1-7 to L1-9, K15 and K16 are cut only for an outside clock.
net BAUD           L1.7 IC-C5.8? L1.9 L1.10 IC-A3.4 IC-A3.3
class analog BAUD_DISCHARGE BAUD_POT BAUD_RC BAUD_CONTROL

# J5, and R51's setting by f = 1.44 / (C (R22 + 2 R23 + 2 R51)).
for RATE CAPACITOR SETTING in 4800 C5 26.9%, 2400 C6 46.8%, 1200 C7 43.5%, 300 C8 44.3%, 110 C9 33%
  if baud={RATE}
    link BAUD_RC {CAPACITOR}.1
    turn R51 {SETTING}
  end
end

# The outside clock is a terminal's or a cassette interface's own, so it is at the right rate.
external
  part OUTSIDE clock 38400Hz "An outside baud clock"
end
net OUTSIDE_CLOCK OUTSIDE.1
if baud-clock=555 omit OUTSIDE
for RATE in 110 300 1200 4800
  if baud={RATE} value OUTSIDE {RATE*16}Hz
end
if baud-clock!=555
  cut L1.10
  cut IC-A3.3
  link L1.10 IC-A3.3
  link L1.10 OUTSIDE.1
end
if baud-clock=both
  cut IC-A3.4
  link IC-A3.4 IC-A3.3
end

# Diagram 7's labels pair AX10, AX12, AX7 and AX6 with L1-3, 4, 12 and 8. The rest are illegible.
net TXD IC-A3.6
net RXD IC-A3.2 L1.15

# RS-232. Appendix II has R28 from Q2's collector to the place of R31, which is on -9 V.
part Q1 2N5225 "RS-232 input"
part D4 1N914 "RS-232 input clamp"
part R25 resistor 10k "RS-232 input"
part R26 resistor 4k7 "Pull-up: RS-232 input"
part Q2 2N5226 "RS-232 output"
part R27 resistor 470R "RS-232 output"
part R28 resistor 10k "RS-232 output, to -9 V"
part R29 resistor 10k "RS-232 output, Q2's base"
net RS232_IN  AX.8 L1.13? R25.1?
net Q1_BASE   Q1.B? R25.2? D4.K?
net RS232_RXD L1.2 Q1.C? R26.1?
net TXD       R29.1?
net Q2_BASE   Q2.B? R29.2?
net Q2_OUT    Q2.C R28.1 R27.1?
net RS232_OUT AX.7 L1.12 R27.2?
net VCC R26.2? Q2.E?
net GND Q1.E? D4.A? L1.8
net -9V R28.2?
class rs232 RS232_IN RS232_OUT Q2_OUT
class analog Q1_BASE Q2_BASE

# 20 mA. The board supplies both loops, and current flows for a mark.
part R1 resistor 390R "20 mA input, supply"
part R16 resistor 390R "20 mA input, return"
part R19 resistor 100R "20 mA input filter"
part C11 capacitor 100nF "20 mA input filter"
part R2 resistor 220R "20 mA output, supply"
net VCC R1.2? R2.2?
net GND R16.2? C11.2?
net LOOP_IN_PLUS   AX.10 L1.3 R1.1?
net LOOP_IN_MINUS  AX.12 L1.4 R16.1? R19.1?
net LOOP_RXD       L1.1 R19.2? C11.1?
net LOOP_OUT_PLUS  AX.9 L1.5? R2.1?
net TXD            IC-C5.11?
net NOT_TXD        IC-C5.10? IC-C3.9?
net LOOP_OUT_MINUS AX.11 L1.6? IC-C3.8?
class loop LOOP_IN_PLUS LOOP_IN_MINUS LOOP_OUT_PLUS LOOP_OUT_MINUS

# Part IV-C: the terminal, and the one input that may be jumpered.
external
  part TERM terminal 2400 frame=8N2 "The console"
  part TTY current-loop "The console's 20 mA interface"
end
for RATE in 110 300 1200 4800
  if baud={RATE} value TERM {RATE}
end
define loop_console
  link L1.1 L1.15
  link TERM.TX TTY.TXD
  link TERM.RX TTY.RXD
  for PIN AT in 3 10, 4 12, 5 9, 6 11
    link TTY.{PIN} AX.{AT}
  end
end
if kit=full interface=rs232
  link L1.2 L1.15
  link TERM.TX AX.8
  link TERM.RX AX.7
end
if kit=full interface=loop
  use loop_console
end
if kit=504A
  use loop_console
end
