namespace NoFreeSlide

type internal Stroke =
    | Solid
    | Dashed
    | Marked

type internal Series =
    { Label: string
      Stroke: Stroke
      Points: (float * float)[] }

/// A figure with two axes, built up by the functions of the Plot module and saved by an Experiment.
type Plot =
    internal
        { Title: string
          XLabel: string
          YLabel: string
          Series: Series list
          LogX: bool
          LogY: bool
          EqualAxes: bool
          Categories: string list }

[<RequireQualifiedAccess>]
module Plot =
    /// An empty plot. Give each axis label its unit.
    let create (title: string) (xLabel: string) (yLabel: string) : Plot =
        { Title = title
          XLabel = xLabel
          YLabel = yLabel
          Series = []
          LogX = false
          LogY = false
          EqualAxes = false
          Categories = [] }

    let private add (stroke: Stroke) (series: (string * #seq<float * float>) seq) (plot: Plot) : Plot =
        let added =
            [ for label, points in series ->
                  { Label = label
                    Stroke = stroke
                    Points = Array.ofSeq points } ]

        { plot with
            Series = plot.Series @ added }

    /// Adds a line. A point with a NaN breaks it.
    let line (label: string) (points: (float * float) seq) (plot: Plot) : Plot = add Solid [ label, points ] plot

    /// Adds several labelled lines.
    let lines (series: (string * #seq<float * float>) seq) (plot: Plot) : Plot = add Solid series plot

    /// Adds several labelled lines with a marker at each point.
    let markers (series: (string * #seq<float * float>) seq) (plot: Plot) : Plot = add Marked series plot

    /// Adds a dashed black line, for an exact result.
    let reference (label: string) (points: (float * float) seq) (plot: Plot) : Plot = add Dashed [ label, points ] plot

    /// Makes the horizontal axis logarithmic. Values that are not positive are left out.
    let logX (plot: Plot) : Plot = { plot with LogX = true }

    /// Makes the vertical axis logarithmic. Values that are not positive are left out.
    let logY (plot: Plot) : Plot = { plot with LogY = true }

    /// Names the places 0, 1, 2, … on the horizontal axis.
    let categories (names: string list) (plot: Plot) : Plot = { plot with Categories = names }

    /// Gives both axes the same scale, for geometry.
    let equalAxes (plot: Plot) : Plot = { plot with EqualAxes = true }
