# A stop-and-wait protocol over a lossy channel. Frames, acknowledgements and the timer are internal; the
# service has submissions, deliveries, confirmations and a flag that says the sender is busy.

let protocol =
  !busy & !frame & !ack &
  AG(submit -> !busy) &
  AG(submit -> AX waiting) &
  AG(waiting -> busy) &
  AG(waiting & !confirm -> AX waiting) &
  AG(waiting -> AF send) &
  AG(send -> EX frame & EX lost) &
  AG(lost -> AF timeout) &
  AG(timeout -> retry) &
  AG(frame -> AX deliver) &
  AG(frame -> AX AX ack) &
  AG(ack -> EF confirm) &
  AG(confirm -> AX !waiting) &
  AG(confirm -> AX !busy)

forget(protocol, {waiting, send, frame, lost, timeout, ack})
#> !busy &
#> AG(submit -> !busy) &
#> AG(submit ->
#>   AX A[confirm R (busy & AF(EX(AX deliver & AX AX EF confirm) & EX AF retry))]) &
#> AG(confirm -> AX !busy)
