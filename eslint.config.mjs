import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["**/bin/", "**/obj/", "artifacts/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      "curly": "error",
      "eqeqeq": "error",
      "no-eval": "error",
      "no-nested-ternary": "error",
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",

      // Text from a log or a user must never be read as HTML.
      "no-restricted-syntax": ["error", "AssignmentExpression[left.property.name=/^(inner|outer)HTML$/]", "[property.name='insertAdjacentHTML']"],
    },
  },
];
