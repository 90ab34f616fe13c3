module NoFreeSlide.Tests.IO.Report

open System
open System.IO
open Expecto
open NoFreeSlide
open NoFreeSlide.Tests

let private hostile = "</script><b id=injected>, \"é\""

/// Works the page's controls, and writes what happened into its title.
let private driver =
    """<script>
const picture = () => element("view").toDataURL(), seen = [picture()];
const act = change => { change(); seen.push(picture()); };
act(() => { element("time").value = element("time").max; element("time").oninput(); });
act(() => { element("colouring").value = "stress"; element("colouring").oninput(); });
act(() => element("view").onpointermove({ buttons: 1, movementX: 40, movementY: 10 }));
document.title = `${new Set(seen).size} pictures, ${document.querySelectorAll("#injected").length} injected, ${element("bodies").textContent.length} letters`;
</script>"""

[<Tests>]
let tests =
    testList
        "report"
        [ for dimension, mesh in [ 3, Shapes.Sphere(0.1, 4); 2, Shapes.Disc(0.1, 4) ] do
              test $"plays in a browser in {dimension}D, and names stay text" {
                  let browser =
                      Tools.onPath "chromium"
                      |> Seq.tryHead
                      |> Option.defaultWith (fun () -> Places.missing "Chromium")

                  use scratch = new Places.Scratch()

                  let floor =
                      Body(
                          "floor",
                          BodyKind.Obstacle,
                          (if dimension = 3 then
                               Shapes.Plane(1, 1, 2, 2)
                           else
                               Shapes.Line(1, 2))
                      )

                  let bodies =
                      [ floor; Body(hostile, BodyKind.Solid, mesh, Translate = Vector3(0, 0.12)) ]

                  Recorder.Run(
                      Simulation(Scene(Dimension = dimension, Time = TimeSettings(0.02, 0.2), Bodies = bodies)),
                      scratch.Folder
                  )
                  |> ignore

                  let page = scratch.Write("driven.html", scratch.Read "report.html" + driver)

                  let flags =
                      [ "--headless"
                        "--disable-gpu"
                        "--no-first-run"
                        "--disable-background-networking"
                        "--disable-component-update"
                        "--disable-sync"
                        "--user-data-dir=" + scratch.Path "profile"
                        if Environment.IsPrivilegedProcess then
                            "--no-sandbox" ]

                  let document =
                      Tools.run browser (flags @ [ "--dump-dom"; Uri(page).AbsoluteUri ]) |> succeeds

                  Expect.stringContains
                      document
                      $"<title>4 pictures, 0 injected, {5 + hostile.Length} letters</title>"
                      "the outcome"

                  Expect.stringContains
                      (scratch.Read "bodies.csv")
                      "\"</script><b id=injected>, \"\"é\"\"\","
                      "the name in CSV"
              }

          test "thins its frames to fit its budget, and keeps the last" {
              use scratch = new Places.Scratch()

              let simulation =
                  SceneFile.Parse(Scenes.dropJson, "output.every=1", "time.end=1").CreateSimulation 1

              Recorder.Run(simulation, scratch.Folder) |> ignore
              let whole = FileInfo(scratch.Path "report.html").Length
              RunReport.Write(simulation, scratch.Folder, 100, "completed", 30000L)
              Expect.isLessThan (FileInfo(scratch.Path "report.html").Length) (min (whole / 3L) 55000L) "the size"
              Expect.stringContains (scratch.Read "report.html") "\"step\":100" "the last frame"
          } ]
