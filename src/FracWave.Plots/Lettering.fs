/// Fonts, and the room that text takes in them.
module internal FracWave.Plots.Lettering

open System.Collections.Concurrent
open SkiaSharp

/// Fonts that are rich in mathematics come first, then all others of this machine.
let private families =
    lazy
        (let installed = List.ofSeq SKFontManager.Default.FontFamilies

         [ "DejaVu Sans"
           "Segoe UI"
           "Segoe UI Symbol"
           "Arial Unicode MS"
           "Lucida Grande"
           "Noto Sans" ]
         |> List.filter (fun name -> List.contains name installed)
         |> fun preferred -> List.distinct (preferred @ List.sort installed))

let private typefaces = ConcurrentDictionary<string, SKTypeface>()

let private typeface (family: string) =
    typefaces.GetOrAdd(family, fun _ -> SKTypeface.FromFamilyName family)

/// The first font that has every character of the text, or else the one that lacks the fewest.
let family (text: string) =
    let missing (name: string) =
        use font = new SKFont(typeface name)

        font.GetGlyphs(text.Replace("\n", "")) |> Array.filter ((=) 0us) |> Array.length

    match families.Value with
    | [] -> ScottPlot.Fonts.Default
    | all ->
        all
        |> List.tryFind (missing >> (=) 0)
        |> Option.defaultWith (fun () -> List.minBy missing all)

/// The caller disposes of it.
let font (size: float32) (text: string) =
    new SKFont(typeface (family text), size, Subpixel = true, LinearMetrics = true)

let width (size: float32) (text: string) =
    using (font size text) (fun font -> font.MeasureText text)

/// Lines no wider than the room. They break at spaces, and inside a word only if that alone is too wide.
let wrap (size: float32) (room: float32) (text: string) =
    use font = font size text
    let fits (line: string) = font.MeasureText line <= room

    let fill (glue: string) (parts: string seq) =
        let add lines part =
            match lines with
            | last :: before when fits (last + glue + part) -> last + glue + part :: before
            | _ -> part :: lines

        Seq.fold add [] parts |> List.rev

    [ for paragraph in text.Split '\n' do
          for line in fill " " (paragraph.Split ' ') do
              if fits line then
                  line
              else
                  yield! fill "" (line.EnumerateRunes() |> Seq.map string) ]
