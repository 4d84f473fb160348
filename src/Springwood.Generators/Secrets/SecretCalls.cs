using System.Text.RegularExpressions;
using Springwood.Generators.Emit;

namespace Springwood.Generators.Secrets;

/// <summary>Finds the secrets among the arguments of a log call, a scope or a push.</summary>
internal sealed class SecretCalls(SemanticModel model, CancellationToken cancellation)
{
    private static readonly Regex Holes = new(@"\{\{|\}\}|\{[@$]?(?<name>[^{},:]+)[^{}]*\}");

    private readonly List<string> _statements = [];
    private readonly List<Problem> _problems = [];

    public static bool MayBeOne(SyntaxNode node) => node is InvocationExpressionSyntax { ArgumentList.Arguments.Count: > 0 };

    public static SecretFindings Read(GeneratorSyntaxContext context, CancellationToken cancellation)
    {
        var reader = new SecretCalls(context.SemanticModel, cancellation);
        reader.Read((InvocationExpressionSyntax)context.Node);
        return new(new(reader._statements), new([]), new(reader._problems));
    }

    /// <summary>Whether the call has a secret, be it one that could be masked or not.</summary>
    public static bool HasSecret(InvocationExpressionSyntax call, SemanticModel model, CancellationToken cancellation)
    {
        var reader = new SecretCalls(model, cancellation);
        reader.Read(call);
        return reader._statements.Count + reader._problems.Count > 0;
    }

    private static string? NameOf(InvocationExpressionSyntax call) =>
        ((call.Expression as MemberAccessExpressionSyntax)?.Name
            ?? (call.Expression as MemberBindingExpressionSyntax)?.Name)?.Identifier.ValueText;

    private static bool IsOurs(string name) =>
        LogCallNames.Include(name);

    private static bool HasUsualName(InvocationExpressionSyntax call) => NameOf(call) is { } name
        && (IsOurs(name) || name is "BeginScope" or "Push" or "Enrich" or "With"
            || name.StartsWith("Log", StringComparison.Ordinal));

    private static bool IsException(ITypeSymbol type) =>
        type is INamedTypeSymbol named && named.AndBaseTypes().Any(each => each.Is("System", "Exception"));

    private static bool IsInterpolated(ExpressionSyntax expression) => expression is InterpolatedStringExpressionSyntax
        || (expression is ParenthesizedExpressionSyntax inner && IsInterpolated(inner.Expression))
        || (expression is BinaryExpressionSyntax sum && IsInterpolated(sum.Left) && IsInterpolated(sum.Right));

    private void Read(InvocationExpressionSyntax call)
    {
        if (LoggerMessageCalls.MayBeOne(call, model.Compilation) && TryReadLoggerMessage(call))
        {
            return;
        }

        if (HasUsualName(call))
        {
            ReadByName(call);
        }
    }

    private bool TryReadLoggerMessage(InvocationExpressionSyntax call)
    {
        // A call that is given the member which [Log] adds does not bind, but has its candidates.
        var bound = model.GetSymbolInfo(call, cancellation);
        var methods = (bound.Symbol is { } symbol ? [symbol] : bound.CandidateSymbols).OfType<IMethodSymbol>();
        var isOne = false;
        foreach (var method in methods)
        {
            if (LoggerMessageCalls.TemplateOf(method.ReducedFrom ?? method) is { } template)
            {
                ReadGenerated(call, method, template);
                isOne = true;
            }
            else if (LoggerMessageCalls.IsDefined(method))
            {
                ReadDefined(call);
                isOne = true;
            }
        }

        return isOne;
    }

    private void ReadGenerated(InvocationExpressionSyntax call, IMethodSymbol method, string template)
    {
        var arguments = call.ArgumentList.Arguments;
        for (var i = 0; i < arguments.Count; i++)
        {
            var parameter = arguments[i].NameColon is { } named
                ? method.Parameters.FirstOrDefault(each => each.Name == named.Name.Identifier.ValueText)
                : method.Parameters.ElementAtOrDefault(i);
            if (parameter is null || IsException(parameter.Type))
            {
                Expose(arguments[i].Expression);
            }
            else if (!parameter.Type.Is("Microsoft.Extensions.Logging", "ILogger")
                && SecretMarks.Of(parameter, model.Compilation) is null && MarkOf(arguments[i].Expression) is { } mark)
            {
                AddTemplateHole(template, parameter.Name, mark);
            }
        }
    }

    private void ReadDefined(InvocationExpressionSyntax call)
    {
        ExpressionSyntax[] values = [.. call.ArgumentList.Arguments.Skip(1).Select(argument => argument.Expression)];
        if (!values.Any(value => MarkOf(value) is not null))
        {
            return;
        }

        var templates = LoggerMessageCalls.TemplatesOfDelegate(call, model, cancellation);
        if (templates.Length == 0 || call.ArgumentList.Arguments.Any(argument => argument.NameColon is not null))
        {
            _problems.Add(Problem.At(
                call.GetLocation(),
                SecretGenerator.Exposed,
                "call a [LoggerMessage] method, or a delegate that this project sets to LoggerMessage.Define with a constant"));
            return;
        }

        foreach (var template in templates)
        {
            ReadValues(template, values);
        }
    }

    private void ReadByName(InvocationExpressionSyntax call)
    {
        ExpressionSyntax[] arguments = [.. call.ArgumentList.Arguments.Select(argument => argument.Expression)];
        if (!arguments.Any(argument => argument is not LambdaExpressionSyntax && MarkOf(argument) is not null))
        {
            return;
        }

        // No generator sees the member that [Log] adds, so a call on it does not bind, and its name has to do.
        var owner = model.GetSymbolInfo(call, cancellation).Symbol?.ContainingType;
        if (IsOurs(NameOf(call)!) && (owner is null || owner.Is("Springwood", "LogCalls")))
        {
            var named = call.ArgumentList.Arguments
                .FirstOrDefault(each => each.NameColon?.Name.Identifier.ValueText == "message");
            ReadMessage(call, named?.Expression ?? arguments[arguments.Length - 1]);
        }
        else if (owner.Is("Springwood", "Mdc"))
        {
            ReadPushes(arguments);
        }
        else if (owner is null
            ? NameOf(call) is not ("Push" or "Enrich" or "With")
            : owner.ContainingNamespace.ToDisplayString() == "Microsoft.Extensions.Logging")
        {
            ReadTemplate([.. arguments.Take(arguments.Length - 1), .. Spread(arguments[arguments.Length - 1])]);
        }
    }

    private void ReadMessage(InvocationExpressionSyntax call, ExpressionSyntax message)
    {
        if (!IsInterpolated(message))
        {
            Expose(message);
            return;
        }

        var place = call.GetLocation().GetMappedLineSpan();
        var file = SourceWriter.Literal(place.Path.Substring(place.Path.LastIndexOfAny(['/', '\\']) + 1));
        foreach (var hole in message.DescendantNodesAndSelf(node => node is not InterpolationSyntax)
            .OfType<InterpolationSyntax>())
        {
            // The compiler leaves outer parentheses out of an argument's text in some cases, so each form is named.
            for (var form = hole.Expression; form is not null
                && MarkOf(form) is { } mark; form = (form as ParenthesizedExpressionSyntax)?.Expression)
            {
                _statements.Add(
                    $"InHole({file}, {place.StartLinePosition.Line + 1}, {place.EndLinePosition.Line + 1}, "
                    + $"{SourceWriter.Literal(form.ToString())}, {mark})");
            }
        }
    }

    /// <summary>The values of a template may be written as the array that <c>params</c> would make of them.</summary>
    private IEnumerable<ExpressionSyntax> Spread(ExpressionSyntax last) => last switch
    {
        CollectionExpressionSyntax list when list.Elements.All(element => element is ExpressionElementSyntax) =>
            list.Elements.Cast<ExpressionElementSyntax>().Select(element => element.Expression),
        ArrayCreationExpressionSyntax or ImplicitArrayCreationExpressionSyntax
            when model.GetTypeInfo(last, cancellation).Type is IArrayTypeSymbol { ElementType.IsReferenceType: true } =>
            last.ChildNodes().OfType<InitializerExpressionSyntax>().SelectMany(values => values.Expressions),
        _ => [last],
    };

    private void ReadTemplate(ExpressionSyntax[] arguments)
    {
        var at = Array.FindIndex(arguments, argument => ConstantOf(argument) is not null);
        foreach (var before in at < 0 ? arguments : arguments.Take(at + 1))
        {
            Expose(before);
        }

        if (at >= 0)
        {
            ReadValues(ConstantOf(arguments[at])!, [.. arguments.Skip(at + 1)]);
        }
    }

    private void ReadValues(string template, ExpressionSyntax[] values)
    {
        string[] names = [.. NamesIn(template)];
        for (var i = 0; i < values.Length; i++)
        {
            if (i < names.Length && MarkOf(values[i]) is { } mark)
            {
                AddTemplateHole(template, names[i], mark);
            }
            else
            {
                Expose(values[i]);
            }
        }
    }

    private void AddTemplateHole(string template, string name, string mark) =>
        _statements.Add($"InTemplate({SourceWriter.Literal(template)}, {SourceWriter.Literal(name)}, {mark})");

    private void ReadPushes(ExpressionSyntax[] arguments)
    {
        ExpressionSyntax[][] pairs = arguments[0] is TupleExpressionSyntax
            ? [.. arguments.OfType<TupleExpressionSyntax>()
                .Select(tuple => tuple.Arguments.Select(part => part.Expression).ToArray())]
            : [arguments];
        foreach (var pair in pairs.Where(pair => pair.Length > 1 && pair[1] is not LambdaExpressionSyntax))
        {
            if (ConstantOf(pair[0]) is { } key && MarkOf(pair[1]) is { } mark)
            {
                _statements.Add($"InKey({SourceWriter.Literal(key)}, {mark})");
            }
            else if (SecretMarks.Of(model.GetSymbolInfo(pair[0], cancellation).Symbol, model.Compilation) is null)
            {
                Expose(pair[1]);
            }
        }
    }

    public static IEnumerable<string> NamesIn(string template) =>
        Holes.Matches(template).Cast<Match>().Where(match => match.Groups["name"].Success)
            .Select(match => match.Groups["name"].Value);

    private void Expose(ExpressionSyntax argument)
    {
        if (argument is not LambdaExpressionSyntax && MarkOf(argument) is not null)
        {
            _problems.Add(Problem.At(
                argument.GetLocation(), SecretGenerator.Exposed,
                "give it a hole of its own, or a context key that is a constant or [Secret]"));
        }
    }

    private string? MarkOf(ExpressionSyntax expression) => SecretMarks.Within(expression, model, cancellation);

    private string? ConstantOf(ExpressionSyntax expression) => model.GetConstantValue(expression, cancellation).Value as string;
}
