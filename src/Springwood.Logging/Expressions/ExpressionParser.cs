using System.Globalization;

namespace Springwood.Logging.Configuration;

/// <summary>
/// Compiles the part of Java that conditions and evaluators are written in: tests joined by operators, and <c>if</c> with
/// <c>return</c>. It calls only what its vocabulary lists, so a configuration cannot run code.
/// </summary>
internal sealed class ExpressionParser(ExpressionScanner input, IReadOnlyList<TermMember> vocabulary)
{
    public const int MaxLength = 4_000;
    public const int MaxDepth = 32;

    private static readonly (string Sign, Func<long, long, bool> Holds)[] Orderings =
        [("<=", (a, b) => a <= b), (">=", (a, b) => a >= b), ("<", (a, b) => a < b), (">", (a, b) => a > b)];

    private static readonly string[] LocalTypes = ["String", "boolean", "int", "long", "Throwable", "Object", "Level", "var"];

    private readonly Dictionary<string, (Term Term, int Cost)> _locals = [];
    private int _depth;

    // The operands that one evaluation may come to. Variables made of variables would otherwise double it with each line.
    private int _cost;

    /// <exception cref="FormatException">It is no test that can be compiled.</exception>
    public static Term Compile(string text, IReadOnlyList<TermMember> vocabulary)
    {
        var input = new ExpressionScanner(text);
        return text.Length <= MaxLength
            ? new ExpressionParser(input, vocabulary).Statements(() => input.AtEnd)
            : throw new FormatException($"it is longer than the limit of {MaxLength} characters.");
    }

    // A statement that does not return gives null.
    private Term Statements(Func<bool> isOver)
    {
        var statements = new List<Term>();
        do
        {
            statements.Add(Nested(Statement));
        }
        while (!isOver());

        return statements is [var only] ? only : new Term(
            TermType.Boolean, e =>
                statements.Select(statement => statement.Evaluate(e)).FirstOrDefault(result => result is not null));
    }

    private Term Statement()
    {
        if (input.Skip("{"))
        {
            return Statements(() => input.Skip("}"));
        }

        if (input.Skip("if"))
        {
            input.Expect("(");
            var condition = Boolean(Choice());
            input.Expect(")");
            var then = Nested(Statement);
            var otherwise = input.Skip("else") ? Nested(Statement) : null;
            return new Term(TermType.Boolean, e => (condition.Holds(e) ? then : otherwise)?.Evaluate(e));
        }

        input.Skip("final");
        if (Array.Exists(LocalTypes, input.SkipBeforeName))
        {
            // No member changes anything, so a variable is its expression, worked out where it is used.
            string name = input.Word();
            input.Expect("=");
            int before = _cost;
            var value = Choice();
            _locals[name] = (value, _cost - before);
            input.Expect(";");
            return new Term(TermType.Boolean, _ => null);
        }

        input.Skip("return");
        var result = Boolean(Choice());
        return input.Skip(";") || input.AtEnd ? Term.Test(result.Holds) : throw input.Fail("an operator or the end is expected");
    }

    private Term Choice()
    {
        var test = Or();
        if (!input.Skip("?"))
        {
            return test;
        }

        var (condition, then) = (Boolean(test), Nested(Choice));
        input.Expect(":");
        var otherwise = Nested(Choice);
        return then.Type == otherwise.Type || then.Type == TermType.Null || otherwise.Type == TermType.Null
            ? new Term(
                then.Type == TermType.Null ? otherwise.Type : then.Type, e => (condition.Holds(e) ? then : otherwise).Evaluate(e))
            : throw input.Fail($"one branch gives a {then.Type}, and the other a {otherwise.Type}");
    }

    private Term Or() => Chain("||", And, (a, b) => Term.Test(e => a.Holds(e) || b.Holds(e)));

    private Term And() => Chain("&&", Comparison, (a, b) => Term.Test(e => a.Holds(e) && b.Holds(e)));

    private Term Chain(string sign, Func<Term> operand, Func<Term, Term, Term> join)
    {
        var term = operand();
        while (input.Skip(sign) || input.Skip(sign[..1]))
        {
            term = join(Boolean(term), Boolean(operand()));
        }

        return term;
    }

    private Term Comparison()
    {
        var left = Joined();
        if (input.Skip("instanceof"))
        {
            string name = input.Word();
            while (input.Skip("."))
            {
                name += "." + input.Word();
            }

            return Term.Test(e => EventVocabulary.IsInstance(left.Evaluate(e), name));
        }

        if (input.Skip("==") is var isEqual && (isEqual || input.Skip("!=")))
        {
            var right = Joined();
            return left.Type == right.Type || left.Type == TermType.Null || right.Type == TermType.Null
                ? Term.Test(e => Equals(left.Evaluate(e), right.Evaluate(e)) == isEqual)
                : throw input.Fail($"a {left.Type} is compared with a {right.Type}");
        }

        if (Array.Find(Orderings, ordering => input.Skip(ordering.Sign)).Holds is { } holds)
        {
            var right = Joined();
            return left.Type == TermType.Number && right.Type == TermType.Number
                ? Term.Test(e => left.Evaluate(e) is long a && right.Evaluate(e) is long b && holds(a, b))
                : throw input.Fail("only numbers and levels have an order");
        }

        return left;
    }

    private Term Joined()
    {
        List<Term> parts = [Unary()];
        while (input.Skip("+"))
        {
            parts.Add(Unary());
        }

        return parts is [var only] ? only
            : parts.TrueForAll(part => part.Type == TermType.Text)
            ? new Term(TermType.Text, e => string.Concat(parts.Select(part => part.Evaluate(e) ?? "null")))
            : throw input.Fail("\"+\" joins texts only");
    }

    private Term Unary()
    {
        if (input.Skip("!"))
        {
            var operand = Boolean(Nested(Unary));
            return Term.Test(e => !operand.Holds(e));
        }

        var term = Primary();
        while (input.Skip("."))
        {
            term = Member(term, input.Word());
        }

        return term;
    }

    private Term Primary()
    {
        if (++_cost > MaxLength)
        {
            throw input.Fail($"its variables expand to more than {MaxLength} operands");
        }

        if (input.Skip("("))
        {
            // A cast to String changes nothing here.
            bool isCast = input.Skip("String");
            var inner = isCast ? null : Nested(Choice);
            input.Expect(")");
            return inner ?? Nested(Unary);
        }

        if (input.Quoted() is { } text)
        {
            return Term.Constant(TermType.Text, text);
        }

        if (input.ClassLiteral() is { } className)
        {
            Array.ForEach([".", "isInstance", "("], input.Expect);
            var value = Nested(Choice);
            input.Expect(")");
            return Term.Test(e => EventVocabulary.IsInstance(value.Evaluate(e), className));
        }

        Array.ForEach(["java.lang.", "java.util.", "ch.qos.logback.classic."], package => input.Skip(package));
        string word = (input.Skip("-") ? "-" : "") + input.Word();
        if (_locals.TryGetValue(word, out var local))
        {
            _cost += local.Cost;
            return local.Term;
        }

        return word == "null" ? Term.Constant(TermType.Null, null)
            : bool.TryParse(word, out bool flag) ? Term.Constant(TermType.Boolean, flag)
            : long.TryParse(word.TrimEnd('L'), CultureInfo.InvariantCulture, out long number)
            ? Term.Constant(TermType.Number, number)
            : Member(null, word);
    }

    private Term Member(Term? receiver, string name)
    {
        var candidates = vocabulary.Where(member => member.Receiver == receiver?.Type).ToList();
        var named = candidates.FindAll(candidate => candidate.Name == name);
        if (named.Count == 0)
        {
            throw input.Fail(
                $"\"{name}\" is unknown{(receiver is null or { Type: TermType.Holder } ? "" : $" on a {receiver.Type}")}",
                ConfigReport.Suggest(name, candidates.Select(candidate => candidate.Name)));
        }

        Term[] arguments = named[0].Parameters is null ? [] : Arguments();
        var member = named.Find(candidate => Takes(candidate, arguments)) ?? throw input.Fail(
            $"\"{name}\" takes {Describe(named[0].Parameters!)}, not {Describe(arguments.Select(a => a.Type))}");
        return new Term(member.Result, e =>
        {
            object? target = receiver is null ? e : receiver.Evaluate(e);
            return receiver is not null && target is null
                ? null
                : member.Invoke(target, Array.ConvertAll(arguments, a => a.Evaluate(e)));
        });
    }

    private static bool Takes(TermMember member, Term[] arguments) => (member.Parameters ?? []) is var types
        && types.Length == arguments.Length
        && arguments.Zip(types).All(p => p.First.Type is TermType.Null || p.First.Type == p.Second);

    private static string Describe(IEnumerable<TermType> types) =>
        string.Join(" and ", types.Select(type => $"a {type}").DefaultIfEmpty("nothing"));

    private Term[] Arguments()
    {
        input.Expect("(");
        var arguments = new List<Term>();
        while (!input.Skip(")"))
        {
            if (arguments.Count > 0 && !input.Skip(","))
            {
                throw input.Fail("\")\" is expected");
            }

            arguments.Add(Nested(Choice));
        }

        return [.. arguments];
    }

    private Term Boolean(Term term) =>
        term.Type == TermType.Boolean ? term : throw input.Fail($"a {term.Type} stands where a test is expected");

    private Term Nested(Func<Term> read)
    {
        var term = ++_depth <= MaxDepth ? read() : throw input.Fail($"it nests more than {MaxDepth} deep");
        _depth--;
        return term;
    }
}
