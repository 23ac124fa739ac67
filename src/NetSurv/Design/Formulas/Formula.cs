using NetSurv.Expressions;

namespace NetSurv.Design;

/// <summary>A formula: its syntax tree, and the terms that the tree expands to. To change one, make a new one from its nodes.</summary>
internal sealed class Formula
{
    private readonly string option;

    /// <summary>The sum of these parts. The option that holds the formula is named in messages.</summary>
    public Formula(IEnumerable<FormulaNode> parts, string option)
    {
        this.option = option;
        Parts = [.. parts];
        Offsets = [.. Parts.OfType<OffsetNode>().Select(offset => offset.Value)];
        Penalised = [.. Parts.OfType<PenalisedNode>()];
        Terms = Distinct(Parts.SelectMany(Expand));
    }

    /// <summary>The nodes between the outermost plus signs.</summary>
    public IReadOnlyList<FormulaNode> Parts { get; }

    /// <summary>Each term is a product of atoms.</summary>
    public IReadOnlyList<Atom[]> Terms { get; }

    public IReadOnlyList<Expression> Offsets { get; }

    public IEnumerable<Atom> Atoms => Terms.SelectMany(term => term).DistinctBy(atom => atom.Key);

    public IReadOnlyList<PenalisedNode> Penalised { get; }

    /// <summary>Whether _t stands for time. Otherwise it is a column like any other, as in a file that Stata has prepared.</summary>
    public bool HasTime { get; private init; }

    /// <summary>The expressions that are read from the data.</summary>
    public IEnumerable<Expression> Expressions => AllExpressions.Where(expression => !(HasTime && OfTime.IsIn(expression)));

    /// <summary>Every expression, also those of terms that repeat another.</summary>
    public IEnumerable<Expression> ExpressionsAsWritten
    {
        get
        {
            List<Expression> written = [.. AllExpressions];
            Replace(atom =>
            {
                written.Add(atom.Value);
                return atom;
            });
            return written;
        }
    }

    public IEnumerable<Expression> TimeExpressions => AllExpressions.Where(expression => HasTime && OfTime.IsIn(expression));

    public IEnumerable<string> ColumnNames => Expressions.SelectMany(expression => expression.ColumnNames);

    /// <summary>The formula as the options of a fit take it; null if it is empty.</summary>
    public string? Text => Parts.Count == 0 ? null : string.Join(" + ", Parts.Select(part => part.Text));

    private IEnumerable<Expression> AllExpressions =>
        [.. Atoms.Select(atom => atom.Value), .. Offsets, .. Penalised.SelectMany(node => node.Expressions)];

    /// <summary>Only a model's main formula may have offsets, smooths and random effects.</summary>
    public static Formula Parse(string? text, string option, bool allowOffsets = true)
    {
        var formula = new Formula(new FormulaParser(option).Parse(text), option);
        InputException.RefuseIf(
            !allowOffsets && formula.Offsets.Count > 0, Code.Syntax, $"offset() belongs in ⟦Covariates⟧, not in {option}.");
        if (!allowOffsets && formula.Penalised is [var node, ..])
        {
            throw new InputException(
                Code.Syntax,
                $"{node.Text} belongs in ⟦Covariates⟧, not in {option}. For a smooth effect that changes with time, " +
                    "fit a penalised model " +
                "with te(_t, x) or s(_t, by=x).");
        }
        return formula;
    }

    /// <summary>The sum of some of a model's terms, each given as its <see cref="Term.Source"/>.</summary>
    public static Formula OfSources(IEnumerable<string> sources, string option) =>
        new(sources.Distinct().SelectMany(new FormulaParser(option).Parse), option);

    public static FormulaNode NodeOf(Atom[] term) => term.Length == 1 ? term[0] : new InteractionNode(term);

    public static string TextOf(Atom[] term) => NodeOf(term).Text;

    /// <summary>The same formula with each atom changed.</summary>
    public Formula Replace(Func<Atom, Atom> change) => new(Parts.Select(part => part.Replace(change)), option) { HasTime = HasTime };

    /// <summary>The same formula with more parts at its end.</summary>
    public Formula Plus(params IEnumerable<FormulaNode> more) => new(Parts.Concat(more), option) { HasTime = HasTime };

    /// <summary>The same formula, with _t standing for time.</summary>
    public Formula WithTime() => new(Parts, option) { HasTime = true };

    private static string KeyOf(Atom[] term) => string.Join(':', term.Select(atom => atom.Key).Order(StringComparer.Ordinal));

    private static List<Atom[]> Distinct(IEnumerable<Atom[]> terms) => [.. terms.DistinctBy(KeyOf)];

    private List<Atom[]> Expand(FormulaNode node) => node switch
    {
        Atom atom => [[atom]],
        GroupNode group => Distinct(group.Parts.SelectMany(Expand)),
        InteractionNode interaction => interaction.Parts.Select(Expand).Aggregate(Interact),
        CrossingNode crossing => crossing.Parts.Select(Expand).Aggregate(Cross),
        _ => [],
    };

    private List<Atom[]> Cross(List<Atom[]> left, List<Atom[]> right) => Distinct([.. left, .. right, .. Interact(left, right)]);

    /// <summary>Each term on the left times each on the right. An atom times itself is that atom.</summary>
    private List<Atom[]> Interact(List<Atom[]> left, List<Atom[]> right)
    {
        Limits.Check((long)left.Count * right.Count, Limits.Parameters, $"The number of terms in {option}", "Use fewer interactions.");
        var products = left.SelectMany(a => right.Select(b => a.Concat(b).DistinctBy(atom => atom.Key).ToArray()));
        return Distinct(products);
    }
}
