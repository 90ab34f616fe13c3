module NoFreeSlide.Tests.Runtime.Threads

open System
open System.Threading
open Expecto
open NoFreeSlide.Foundation

[<Tests>]
let tests =
    testList
        "workers"
        [ for count in [ 2; 7 ] do
              test $"each of {count} shares runs once in every job, with or without a pause between them" {
                  let workers, runs = Workers count, Array.zeroCreate<int> count

                  for job in 1..3000 do
                      workers.Run(fun share -> runs[share] <- runs[share] + 1)
                      Expect.allEqual runs job "the runs when the job returns"

                      if job % 1000 = 0 then
                          Thread.Sleep 10
              }

          test "a share may hand out work itself" {
              let workers, total = Workers 3, ref 0
              workers.Run(fun _ -> workers.Run(fun inner -> Interlocked.Add(&total.contents, inner) |> ignore))
              Expect.equal total.Value 9 "three times 0 + 1 + 2"
          }

          test "the first share's error is thrown, and the next job runs" {
              let workers = Workers 4

              let thrown =
                  Expect.throwsC
                      (fun () ->
                          workers.Run(fun share ->
                              if share > 0 then
                                  invalidOp (string share)))
                      _.Message

              Expect.equal thrown "1" "the error"
              Expect.equal (workers.Map(4, Func<_, _>(id), true)) [| 0..3 |] "the next job"
          }

          test "interleaved runs cover a range once" {
              let workers, taken = Workers 3, ResizeArray()

              for worker in 0..2 do
                  let mutable runs = workers.Interleaved(worker, 53, 8)

                  while runs.MoveNext() do
                      let struct (start, finish) = runs.Current
                      taken.AddRange [ start .. finish - 1 ]

              Expect.equal (List.sort (List.ofSeq taken)) [ 0..52 ] "the items"
          } ]
