using NetSurv.Reports.Charts;
using NetSurv.Reports.Pages;
using static NetSurv.Reports.Charts.Markup;

namespace NetSurv.Reports.Calculator;

/// <summary>The calculator's HTML: its controls, the empty figures that its script fills, and its tables.</summary>
internal static class CalculatorForm
{
    private const int Width = 340;
    private const int DefaultYears = 5;

    public static string Of(CalculatorTables tables, string? timeLabel)
    {
        int start = Array.FindLastIndex(tables.Horizons, time => time <= DefaultYears);
        string name = tables.IsExcess ? "Net survival" : "Survival", level = Words.Exact(tables.Level);
        string meaning = tables.IsExcess ? " if the disease were the only cause of death" : "";
        return $"""
            <noscript><p class="omitted">The calculator needs JavaScript. The command predict gives the same numbers.</p></noscript>
            <fieldset class="patient"><legend>The patient</legend>
            {string.Concat(tables.Inputs.Select(Control))}
            {Select("horizon", "Time horizon", tables.Horizons.Select(time => time == 30 / 365.25 ? "30 days" : Cells.Years(time)), start)}
            </fieldset>
            {string.Concat(tables.Ties.Select(tie => Tie(tables.Inputs[tie.Coarse], tables.Inputs[tie.Fine])))}
            <p id="problem" class="omitted" role="alert" hidden></p>
            <div id="outcomes" class="outcomes" hidden>
            <figure>
            <p class="answer" aria-live="polite">{name} after <span class="when"></span> is <output id="net"></output>
            ({level}% confidence interval <span id="lower"></span> to <span id="upper"></span>).</p>
            {Frame(name, tables.Horizons[^1], timeLabel)}
            <figcaption>The curve is the share of such patients who would be alive{meaning},
            and the band is its confidence interval.</figcaption>
            </figure>
            {(tables.IsExcess && !tables.HasLifeTable ? "" : Crowd(tables.HasLifeTable))}
            </div>
            {Page.CommandList(Quantities(tables).Select(quantity => Command(quantity, tables.Level)))}
            <script id="tables" type="application/json">{tables.Json}</script>
            <script>
            {Page.Resource("calculator.js")}</script>

            """;
    }

    private static string[] Quantities(CalculatorTables tables) =>
        tables.HasLifeTable ? ["survival", "all-cause-survival", "crude-disease", "crude-other"] : ["survival"];

    private static string Command(string quantity, double level) =>
        Commands.Line(["predict", Commands.ModelFile, quantity, .. Commands.Option("--level", level == 95 ? null : level)]) +
        "<span class=\"pattern\"></span>";

    private static string Tie(CalculatorInput coarse, CalculatorInput fine) =>
        $"<p class=\"notes\">In these data {Escape(coarse.Name)} is a grouping of {Escape(fine.Name)}, so the two change together.</p>";

    private static string Control(CalculatorInput input, int index)
    {
        var (id, values) = ($"input-{Words.Exact(index)}", input.Values.Values);
        if (input.Step is not { } step)
            return Select(id, input.Label, values.Select(input.Show), input.Start);
        var (least, most) = (Words.Exact(values[0]), Words.Exact(values[^1]));
        return $"""
            <div><label for="{id}">{Escape(input.Label)} ({least} to {most})</label>
            <input id="{id}" type="number" min="{least}" max="{most}" step="{Words.Exact(step)}"
             value="{Words.Exact(values[input.Start])}"></div>

            """;
    }

    private static string Select(string id, string label, IEnumerable<string> choices, int start) =>
        $"<div><label for=\"{id}\">{Escape(label)}</label>\n<select id=\"{id}\">" +
        string.Concat(choices.Select((choice, i) => $"<option{(i == start ? " selected" : "")}>{Escape(choice)}</option>")) +
            "</select></div>\n";

    /// <summary>The axes are painted here. The script draws in an inner picture whose units are years and probabilities.</summary>
    private static string Frame(string name, double last, string? timeLabel)
    {
        var (svg, axis) = (new Svg(Width), Axis.Time().Across(new() { TimeLabel = timeLabel }));
        Ruler x = new(axis, 0, last, 50, Width - 12), y = new(Axis.Probability(name), 0, 1, 178, 8);
        new PlotArea(svg, x, y).Paint(
            new(x.Axis, y.Axis, []), new Ticks(x, horizontal: true).Choose(), new Ticks(y, horizontal: false).Choose());
        svg.Text(8, (y.Start + y.End) / 2, name, Anchor.Middle, upright: true);
        double bottom = svg.Paragraph((x.Start + x.End) / 2, y.Start + 24, Typesetting.Wrap(axis.Title, x.Length), Anchor.Middle);
        string colour = Pen.Of(0).Colour, scale = $"{Words.Exact(x.Length / last)} {Words.Exact(-y.Length)}";
        return svg.Finish(bottom + 4, $"{name} of the chosen patient", "The same numbers are given in words above.").Replace("</svg>", $"""
            <g transform="translate({Words.Exact(x.Start)} {Words.Exact(y.Start)}) scale({scale})" fill="none">
            <path id="band" fill="{colour}" fill-opacity="{Words.Exact(PlotArea.BandOpacity)}"/>
            <path id="curve" stroke="{colour}" stroke-width="1.8" vector-effect="non-scaling-stroke"/>
            <path id="mark" stroke="{Pen.Ink}" stroke-width="8" stroke-linecap="round" vector-effect="non-scaling-stroke"/>
            </g></svg>
            """);
    }

    private static string Crowd(bool byCause)
    {
        var people = Enumerable.Range(0, 100)
            .Select(i => $"<circle cx=\"{Words.Exact(i % 10 * 10 + 5)}\" cy=\"{Words.Exact(i / 10 * 10 + 5)}\" r=\"4\"/>");
        return $"""
            <figure>
            <p class="answer">Of 100 such people, after <span class="when"></span>:</p>
            <div class="crowd">
            <svg id="people" viewBox="0 0 100 100" aria-hidden="true">{string.Concat(people)}</svg>
            <ul aria-live="polite">
            <li class="alive"><output id="alive"></output> alive</li>
            <li class="disease"><output id="disease"></output> dead{(byCause ? " of the disease" : "")}</li>
            <li class="other"{(byCause ? "" : " hidden")}><output id="other"></output> dead of other causes</li>
            </ul></div>
            <figcaption>Each dot is one of 100 people like this patient, coloured by what is expected to have become of them.</figcaption>
            </figure>
            """;
    }
}
