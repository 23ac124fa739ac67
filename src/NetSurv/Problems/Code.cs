namespace NetSurv;

/// <summary>The values of <see cref="Problem.Code"/>. Programs branch on them, so a released code never changes.</summary>
internal static partial class Code
{
    /// <summary>The command line cannot be understood.</summary>
    public const string Usage = "usage";

    /// <summary>An option has a value that it cannot take.</summary>
    public const string InvalidOption = "invalid-option";

    /// <summary>Another option is needed.</summary>
    public const string MissingOption = "missing-option";

    /// <summary>Two options cannot be given together.</summary>
    public const string ConflictingOptions = "conflicting-options";

    /// <summary>An option would change nothing.</summary>
    public const string OptionWithoutEffect = "option-without-effect";

    /// <summary>The method does not apply to this model or cohort.</summary>
    public const string NotApplicable = "not-applicable";

    /// <summary>An expression, formula or list cannot be read.</summary>
    public const string Syntax = "syntax";

    /// <summary>A size is past its limit.</summary>
    public const string TooLarge = "too-large";

    /// <summary>An input file does not exist.</summary>
    public const string NoSuchFile = "no-such-file";

    /// <summary>An input file cannot be opened.</summary>
    public const string CannotRead = "cannot-read";

    /// <summary>A file breaks the rules of its format.</summary>
    public const string DamagedFile = "damaged-file";

    /// <summary>A file is of a kind that cannot be read.</summary>
    public const string UnsupportedFile = "unsupported-file";

    /// <summary>How a file was read.</summary>
    public const string FileReading = "file-reading";

    /// <summary>An output file cannot be written.</summary>
    public const string CannotWrite = "cannot-write";

    /// <summary>The operating system refused a read or a write.</summary>
    public const string FileSystem = "file-system";

    /// <summary>An output would replace a file that must be kept.</summary>
    public const string WouldOverwrite = "would-overwrite";

    /// <summary>No column has the name.</summary>
    public const string UnknownColumn = "unknown-column";

    /// <summary>A factor or life-table key has no such value.</summary>
    public const string UnknownLevel = "unknown-level";

    /// <summary>The model has no such term.</summary>
    public const string UnknownTerm = "unknown-term";

    /// <summary>A name is used twice.</summary>
    public const string DuplicateName = "duplicate-name";

    /// <summary>The data have a value that cannot be used.</summary>
    public const string InvalidValue = "invalid-value";

    /// <summary>A value can be read in two ways.</summary>
    public const string AmbiguousValue = "ambiguous-value";

    /// <summary>There are no rows to analyse.</summary>
    public const string NoRows = "no-rows";

    /// <summary>Some rows are outside the selection.</summary>
    public const string RowsNotSelected = "rows-not-selected";

    /// <summary>Some rows were not used.</summary>
    public const string RowsLeftOut = "rows-left-out";

    /// <summary>The columns of a life table cannot be understood.</summary>
    public const string LifeTableLayout = "life-table-layout";

    /// <summary>A life table's figures are missing, repeated or implausible.</summary>
    public const string LifeTableFigures = "life-table-figures";

    /// <summary>How a life table was read.</summary>
    public const string LifeTableReading = "life-table-reading";

    /// <summary>Ages or years fall outside the life table.</summary>
    public const string OutsideLifeTable = "outside-life-table";

    /// <summary>How codes for sex were matched to the life table.</summary>
    public const string SexCoding = "sex-coding";

    /// <summary>What became of deaths at time zero.</summary>
    public const string ZeroTime = "zero-time";

    /// <summary>Where follow-up was ended.</summary>
    public const string CensoringTime = "censoring-time";

    /// <summary>How weights were used.</summary>
    public const string Weights = "weights";

    /// <summary>People have more than one row.</summary>
    public const string Episodes = "episodes";

    /// <summary>Nobody is followed from time zero.</summary>
    public const string LateEntry = "late-entry";

    /// <summary>Many deaths share their times.</summary>
    public const string TiedTimes = "tied-times";

    /// <summary>How follow-up was cut into intervals.</summary>
    public const string Intervals = "intervals";

    /// <summary>There are too few deaths, values or clusters.</summary>
    public const string TooLittleData = "too-little-data";

    /// <summary>A fit found no maximum.</summary>
    public const string NoConvergence = "no-convergence";

    /// <summary>A term cannot be estimated, and is left out.</summary>
    public const string TermOmitted = "term-omitted";

    /// <summary>A term has no finite estimate.</summary>
    public const string TermUnbounded = "term-unbounded";

    /// <summary>Tied knots were merged.</summary>
    public const string KnotsMerged = "knots-merged";

    /// <summary>There are few or no excess deaths.</summary>
    public const string NoExcess = "no-excess";

    /// <summary>A time-dependent effect lacks its main effect.</summary>
    public const string NoMainEffect = "no-main-effect";

    /// <summary>There are too few clusters for robust standard errors.</summary>
    public const string FewClusters = "few-clusters";

    /// <summary>Where starting values came from.</summary>
    public const string StartingValues = "starting-values";

    /// <summary>The fitted hazard is negative.</summary>
    public const string NegativeHazard = "negative-hazard";

    /// <summary>The EM method's smoothing may matter.</summary>
    public const string Smoothing = "smoothing";

    /// <summary>Models or parts come from different data.</summary>
    public const string DifferentData = "different-data";

    /// <summary>Models are not nested.</summary>
    public const string NotNested = "not-nested";

    /// <summary>A test or criterion ignores clusters or sampling weights.</summary>
    public const string PseudoLikelihood = "pseudo-likelihood";

    /// <summary>How a search among models went.</summary>
    public const string SearchResult = "search-result";

    /// <summary>How the bootstrap went.</summary>
    public const string Bootstrap = "bootstrap";

    /// <summary>Nobody is at risk at some times.</summary>
    public const string EmptyRiskSet = "empty-risk-set";

    /// <summary>A few patients carry much of the weight.</summary>
    public const string UnstableWeights = "unstable-weights";

    /// <summary>A stratum has few patients or none.</summary>
    public const string ThinStratum = "thin-stratum";

    /// <summary>A result reaches beyond the data.</summary>
    public const string Extrapolation = "extrapolation";

    /// <summary>A quantity has no value at some points.</summary>
    public const string NoEstimate = "no-estimate";

    /// <summary>What a result means, or how it was computed.</summary>
    public const string Method = "method";

    /// <summary>What a figure shows or leaves out.</summary>
    public const string Figure = "figure";

    /// <summary>A figure would be empty.</summary>
    public const string NothingToDraw = "nothing-to-draw";

    /// <summary>A part of the result is missing.</summary>
    public const string Incomplete = "incomplete";

    /// <summary>The job does not fit in memory.</summary>
    public const string OutOfMemory = "out-of-memory";

    /// <summary>NetSurv itself has a fault.</summary>
    public const string Fault = "fault";

    /// <summary>A message from the caller's own code or from a saved model.</summary>
    public const string Other = "other";
}
