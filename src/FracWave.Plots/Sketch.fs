namespace FracWave.Plots

open System

/// A curve. Measured points get markers; a sampled function does not.
type internal Curve =
    { Name: string
      Points: (float * float) list }

/// Values at the centres of pixels, from the top row down, with NaN outside the domain.
type internal Raster =
    {
        Values: float[,]
        Left: float
        Right: float
        Bottom: float
        Top: float
        Quantity: string
        /// Whether both axes are lengths, and must be drawn alike.
        IsToScale: bool
    }

type internal Content =
    | Curves of Curve list
    | Field of Raster

/// What a figure shows.
type internal Sketch =
    {
        Content: Content
        Title: string
        XLabel: string
        YLabel: string
        XScale: Scale
        YScale: Scale
        XLimits: (float * float) option
        YLimits: (float * float) option
        ColourLimits: (float * float) option
        /// Said inside the axes: why they show less than was asked for.
        Note: string option
        /// Lines over a field, each from one (x, y) to another.
        Edges: ((float * float) * (float * float)) list
        Slopes: float list
        Size: (int * int) option
    }

module internal Sketch =
    let create xLabel yLabel content =
        { Content = content
          Title = ""
          XLabel = xLabel
          YLabel = yLabel
          XScale = Linear
          YScale = Linear
          XLimits = None
          YLimits = None
          ColourLimits = None
          Note = None
          Edges = []
          Slopes = []
          Size = None }

    /// Reads a function of x and y on a grid of pixels, the longer side of which has the given number.
    let raster (pixels: int) quantity isToScale (left, right) (bottom, top) (rowAt: float -> float -> float) =
        let aspect = if isToScale then (top - bottom) / (right - left) else 1.0

        let count share =
            max 16 (int (float pixels * min 1.0 share))

        let rows, columns = count aspect, count (1.0 / aspect)
        let values = Array2D.create rows columns Double.NaN

        for row in 0 .. rows - 1 do
            let valueAt = rowAt (top - (top - bottom) * (float row + 0.5) / float rows)

            for column in 0 .. columns - 1 do
                values[row, column] <- valueAt (left + (right - left) * (float column + 0.5) / float columns)

        { Values = values
          Left = left
          Right = right
          Bottom = bottom
          Top = top
          Quantity = quantity
          IsToScale = isToScale }
