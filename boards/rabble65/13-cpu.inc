# Chapter 13: the clock, the CPU and its buffers.

part Y1?  clock 16MHz "The crystal, with two gates of IC59 and their 390 ohm resistors"
part IC59 74LS04  "Oscillator and its buffer"
part IC74 74LS393 "Clock divider, 8 MHz to 62.5 kHz"
part IC75 74LS30  "Asks for a slow cycle"
part IC76 74LS76  "Divides 4 MHz by two or four for the CPU"
part IC77 6502    "CPU"
part IC60 74LS367 "Buffers A12 to A15, phase 2 and R/W"
part IC61 74LS367 "Buffers A6 to A11"
part IC62 74LS367 "Buffers A0 to A5"
part IC87 74LS245 "Data transceiver"
part IC88 74LS04  "Inverts R/W"
part SW1? button "The reset button"
part R1..R3? resistor 1k "Pull-up for reset, IRQ or NMI"
part R4? R5? resistor 1k? "Pull-up for RDY, or for IC75 pin 6"

net OSC     Y1.1? IC59.5?
net CLK16M  IC59.6? IC74.13
net CLK4M   IC74.10 IC76.1 IC76.6
net CLK1M   IC74.8 IC74.1
net CLK250K IC74.4
net CLK125K IC74.5
net GND     IC74.2? IC74.12?
if clock=8MHz
  for PIN in 1 6
    cut IC76.{PIN}
    link IC76.{PIN} IC74.11
  end
end

# While SLOW is low the first flip-flop is held set, and the second toggles on every clock.
net VCC     IC75.2..5? IC75.11? IC75.12? R5.2?
net /CSC000 IC75.1?
net NMHZ    IC75.6 R5.1?
if speed=1MHz link IC75.6 GND
net SLOW    IC75.8 IC76.16?
net VCC     IC76.2..4? IC76.7? IC76.8?
net TICK    IC76.15? IC76.9? IC76.12?
net PHI0    IC76.11 IC77.37

net /RES IC77.40 R1.1? SW1.1?
net /IRQ IC77.4 R2.1?
net /NMI IC77.6 R3.1?
net RDY  IC77.2 R4.1?
net VCC  R1..R4.2?
net GND  SW1.2?

# The track that grounds the enables can be cut, to give the bus to the expansion connector.
net /BUFEN IC60..IC62.1 IC60..IC62.15 IC87.19
link /BUFEN GND

net CPUA0 IC77.A0 IC62.2
net A0    IC62.3
for N CHIP INPUT OUTPUT in 1 IC62 4 5, 2 IC62 6 7, 3 IC62 10 9, 4 IC62 12 11, 5 IC62 14 13,
    6 IC61 2 3, 7 IC61 4 5, 8 IC61 6 7, 9 IC61 10 9, 10 IC61 12 11, 11 IC61 14 13,
    12 IC60 2 3, 13 IC60 4 5, 14 IC60 6 7, 15 IC60 10 9
  net CPUA{N} IC77.A{N} {CHIP}.{INPUT}?
  net A{N}    {CHIP}.{OUTPUT}?
end
net CPUPHI2 IC77.39 IC60.12?
net PHI2    IC60.11?
net CPURW   IC77.34 IC60.14? IC88.9
net RW      IC60.13?
net WRITE   IC88.8 IC87.1

# WRITE is high when data leaves the CPU, which puts the CPU on the transceiver's A side.
nets CPUD0..CPUD7 IC77.D0..D7 IC87.2..9?
nets D0..D7 IC87.18..11?
