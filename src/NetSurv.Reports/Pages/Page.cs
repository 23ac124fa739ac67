using NetSurv.Reports.Calculator;
using NetSurv.Results;
using static NetSurv.Reports.Charts.Markup;

namespace NetSurv.Reports.Pages;

/// <summary>Writes a report's parts as one HTML page.</summary>
internal sealed class Page(Analysis analysis, IReadOnlyList<Part> parts)
{
    /// <summary>The browser itself refuses to load anything from anywhere.</summary>
    private const string Policy = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

    /// <summary>What is folded away on screen is printed.</summary>
    private const string Unfold = """
        addEventListener("beforeprint", () => {
          const closed = [...document.querySelectorAll("details:not([open])")];
          closed.forEach(details => details.open = true);
          addEventListener("afterprint", () => closed.forEach(details => details.open = false), { once: true });
        });
        """;

    private const int PhoneWidth = 350;

    private readonly HashSet<string> told = [];
    private int figures;

    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    public static string CommandList(IEnumerable<string> markup) => $"""
        <details class="commands"><summary>Commands that reproduce this part</summary>
        {Each("pre", markup.Select(command => $"<code>{command}</code>"))}
        </details>
        """;

    public string ToHtml()
    {
        string title = Escape(analysis.Options.Title ?? (analysis.IsExcess ? "Relative survival report" : "Survival report"));
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{Policy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{title}</title>
            <style>
            {Resource("report.css")}</style>
            </head>
            <body>
            <header>
            <h1>{title}</h1>
            <p class="source">From {Escape(Path.GetFileName(analysis.Commands.Data[0]))}, by NetSurv {Product.Version}</p>
            </header>
            <nav aria-label="Contents"><ol>
            {Each("li", parts.Select(Link))}
            </ol></nav>
            <main>
            <section id="warnings">
            <h2>Warnings</h2>
            {Warnings()}
            </section>
            {Lines(parts.Select(Section))}
            </main>
            <footer><p>Made by NetSurv {Product.Version}. Each part ends with the commands that give its numbers and figures. Run them in
            order: some use the model that an earlier one saves. This page holds no patient rows.</p></footer>
            <script>
            {Unfold}
            </script>
            </body>
            </html>

            """;
    }

    private static string Link(Part part) => $"<a href=\"#{part.Id}\">{Escape(part.Title)}</a>";

    /// <summary>The page shows the commands behind each part, so its notes name options as flags.</summary>
    private static string Wording(Note note) => note.Problem.MessageIn(OptionSpelling.CommandLine);

    private string Warnings()
    {
        var warnings = parts.SelectMany(part => part.Notes.Where(note => note.IsWarning).Select(note => (Text: Wording(note), Part: part)));
        string[] items = [.. warnings.DistinctBy(pair => pair.Text).Select(pair => $"{Link(pair.Part)} {Escape(pair.Text)}")];
        return items.Length == 0 ? "<p>The analysis gave no warnings.</p>" : $"<ul class=\"warnings\">\n{Each("li", items)}\n</ul>";
    }

    /// <summary>A note stands in the first part that it concerns.</summary>
    private string Section(Part part, int index)
    {
        List<string> lines =
        [
            $"<h2>{Words.Count(index + 1)}. {Escape(part.Title)}</h2>", .. part.Blocks.Select(block => Block(block, part)),
        ];
        var notes = part.Notes.Where(note => told.Add(note.Text)).ToLookup(note => note.IsWarning, note => Escape(Wording(note)));
        if (notes[false].Any())
            lines.Add($"<ul class=\"notes\">\n{Each("li", notes[false])}\n</ul>");
        if (notes[true].Any())
            lines.Add($"<p class=\"warned\">This part has <a href=\"#warnings\">{Words.Count(notes[true].Count(), "warning")}</a>.</p>");
        if (part.Commands.Count > 0)
            lines.Add(CommandList(part.Commands.Select(Escape)));
        return $"<section id=\"{part.Id}\">\n{Lines(lines)}\n</section>";
    }

    private string Block(object block, Part part) => block switch
    {
        Omission omission => $"<p class=\"omitted\">{Escape(omission.Reason)}</p>",
        ResultTable table => HtmlTable.Of(table, part.Title),
        Folded folded => $"<details><summary>{Escape(folded.Summary)}</summary>\n{HtmlTable.Of(folded.Table, folded.Summary)}</details>",
        Figure figure => Drawn(figure),
        CalculatorTables tables => CalculatorForm.Of(tables, analysis.Options.TimeLabel),
        _ => $"<p>{Escape(Mention.Spell((string)block, OptionSpelling.CommandLine))}</p>",
    };

    /// <summary>Each figure is laid out twice, so that its text is as large on a phone as on a desk.</summary>
    private string Drawn(Figure figure)
    {
        var style = new FigureStyle { TimeLabel = figure.HasTimeAxis ? analysis.Options.TimeLabel : null };
        string remarks = string.Concat(figure.Notes.Where(note => !note.IsWarning).Select(note => $" " +
            $"<small>{Escape(Wording(note))}</small>"));
        return $"""
            <figure>
            <div class="wide">{figure.ToSvg(style)}</div>
            <div class="narrow">{figure.ToSvg(style with { Width = PhoneWidth })}</div>
            <figcaption><b>Figure {Words.Count(++figures)}. {Escape(figure.Title)}.</b> {Escape(figure.Reading)}{remarks}</figcaption>
            </figure>
            """;
    }
}
