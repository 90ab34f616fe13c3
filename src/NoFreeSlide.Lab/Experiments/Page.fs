/// Pieces of an offline HTML report. All text is escaped on the way in.
module internal NoFreeSlide.Page

open System
open System.Globalization
open System.IO
open System.Net

let private escape: string -> string = WebUtility.HtmlEncode

let display (value: obj) : string =
    match value with
    | :? float as number -> number.ToString("G4", CultureInfo.InvariantCulture)
    | other -> Convert.ToString(other, CultureInfo.InvariantCulture)

let paragraph (text: string) : string = $"<p>{escape text}</p>"
let heading (text: string) : string = $"<h2>{escape text}</h2>"

let link (target: string) (text: string) : string =
    $"<h2><a href=\"{escape target}\">{escape text}</a></h2>"

/// A picture embedded in the page, so that the report is one file.
let image (path: string) (description: string) : string =
    $"<img alt=\"{escape description}\" src=\"data:image/png;base64,{Convert.ToBase64String(File.ReadAllBytes path)}\">"

let table (header: string seq) (rows: obj seq seq) : string =
    let row (tag: string) (cells: string seq) =
        let cell (text: string) =
            (if text = "FAILS" then
                 $"<{tag} class=\"fails\">"
             else
                 $"<{tag}>")
            + $"{escape text}</{tag}>"

        "<tr>" + String.Concat(Seq.map cell cells) + "</tr>\n"

    "<table>\n"
    + row "th" header
    + String.Concat(rows |> Seq.map (Seq.map display >> row "td"))
    + "</table>"

let private style =
    "body{font:16px/1.5 system-ui,sans-serif;max-width:1000px;margin:2em auto;padding:0 1em;color:#222}"
    + "img{max-width:100%;display:block;margin:1.5em 0}table{border-collapse:collapse;margin:1em 0}"
    + "td,th{padding:.25em .9em;border-bottom:1px solid #ddd;text-align:left}.fails{color:#c00;font-weight:bold}"

let write (path: string) (title: string) (parts: string seq) : unit =
    OutputFile.Replace(
        path,
        $"<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>{escape title}</title><style>{style}</style>\n"
        + $"<h1>{escape title}</h1>\n{String.Join('\n', parts)}\n</html>\n"
    )
